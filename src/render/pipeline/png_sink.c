/* The end of the pipeline that writes a PNG. */
#include "render/pipeline/pipeline.h"

#include <stdlib.h>

typedef struct {
  const PixelFormat *format;
  PngWriter writer;
  PngEncoder **encoders; /* by worker */
  PngBand *bands;        /* by slot */
} PngSink;

static bool encode(void *context, int worker, int slot, const PngBandPixels *band, Error *error) {
  PngSink *sink = context;
  PngEncoder **encoder = &sink->encoders[worker];
  if (!*encoder && !(*encoder = png_encoder_new(sink->format)))
    return fail_memory(error);
  return png_encoder_encode(*encoder, band, &sink->bands[slot], error);
}

static bool write_band(void *context, int slot, Error *error) {
  PngSink *sink = context;
  return png_writer_add(&sink->writer, &sink->bands[slot], error);
}

bool pipeline_write_png(const Picture *picture, Output *output, Error *error) {
  PipelineLayout layout = pipeline_layout(picture);
  PngSink sink = {.format = &picture->format,
                  .encoders = calloc((size_t)layout.workers, sizeof(PngEncoder *)),
                  .bands = calloc((size_t)layout.slots, sizeof(PngBand))};
  bool ok = ((sink.encoders && sink.bands) || fail_memory(error)) &&
            png_writer_begin(&sink.writer, output, &picture->format, error) &&
            pipeline_run(picture, &(BandSink){encode, write_band, &sink}, error) &&
            png_writer_end(&sink.writer, error);
  for (int i = 0; sink.encoders && i < layout.workers; i++)
    png_encoder_free(sink.encoders[i]);
  for (int i = 0; sink.bands && i < layout.slots; i++)
    free(sink.bands[i].chunk.items);
  free(sink.encoders);
  free(sink.bands);
  return ok;
}

bool pipeline_save_png(const Picture *picture, const char *path, Error *error) {
  Output *output =
      resources_are_spared(picture->resources, path, error) ? output_open(path, error) : NULL;
  bool ok = output && pipeline_write_png(picture, output, error) && output_commit(output, error);
  output_close(output);
  return ok;
}
