/* The end of the pipeline that writes a PNG. */
#include "render/pipeline/pipeline.h"

#include <stdlib.h>

typedef struct {
  const PixelFormat *format;
  PngWriter writer;
  PngEncoder **encoders; /* by worker, each made when it is first needed */
  PngBand *bands;        /* by slot */
} PngSink;

static bool encode(void *context, int worker, int slot, const PngBandPixels *band, Error *error) {
  PngSink *sink = context;
  PngEncoder **encoder = &sink->encoders[worker];
  if (!*encoder)
    *encoder = png_encoder_new(sink->format);
  if (!*encoder)
    return fail_memory(error);
  return png_encoder_encode(*encoder, band, &sink->bands[slot], error);
}

static bool write_band(void *context, int slot, Error *error) {
  PngSink *sink = context;
  return png_writer_add(&sink->writer, &sink->bands[slot], error);
}

static bool run_sink(PngSink *sink, const Picture *picture, Output *output, Error *error) {
  if (!sink->encoders || !sink->bands)
    return fail_memory(error);

  if (!png_writer_begin(&sink->writer, output, &picture->format, error))
    return false;
  if (!pipeline_run(picture, &(BandSink){encode, write_band, sink}, error))
    return false;
  return png_writer_end(&sink->writer, error);
}

static void free_sink(PngSink *sink, PipelineLayout layout) {
  if (sink->encoders)
    for (int i = 0; i < layout.workers; i++)
      png_encoder_free(sink->encoders[i]);
  free(sink->encoders);

  if (sink->bands)
    for (int i = 0; i < layout.slots; i++)
      free(sink->bands[i].chunk.items);
  free(sink->bands);
}

bool pipeline_write_png(const Picture *picture, Output *output, Error *error) {
  PipelineLayout layout = pipeline_layout(picture);
  PngSink sink = {.format = &picture->format,
                  .encoders = calloc((size_t)layout.workers, sizeof(PngEncoder *)),
                  .bands = calloc((size_t)layout.slots, sizeof(PngBand))};

  bool ok = run_sink(&sink, picture, output, error);
  free_sink(&sink, layout);
  return ok;
}

bool pipeline_save_png(const Picture *picture, const char *path, Error *error) {
  if (!resources_are_spared(picture->resources, path, error))
    return false;
  Output *output = output_open(path, error);
  if (!output)
    return false;

  bool ok = pipeline_write_png(picture, output, error);
  if (ok)
    ok = output_commit(output, error);
  output_close(output);
  return ok;
}
