/* The end of the pipeline that hands over plain rows. */
#include "render/pipeline/pipeline.h"

#include <stdlib.h>

typedef struct {
  const PixelFormat *format;
  RowTaker *take;
  void *context;
  PngBandPixels *bands; /* by slot */
} RowSink;

/* There is nothing to encode, but only this step is told where the pixels are. */
static bool note_band(void *context, int worker, int slot, const PngBandPixels *band,
                      Error *error) {
  (void)worker;
  (void)error;
  RowSink *sink = context;
  sink->bands[slot] = *band;
  return true;
}

static bool pass_band(void *context, int slot, Error *error) {
  const RowSink *sink = context;
  const PngBandPixels *band = &sink->bands[slot];
  size_t row_size = format_row_size(sink->format);
  for (size_t row = 0; row < (size_t)band->rows; row++)
    if (!sink->take(sink->context, sink->format, band->pixels + row * row_size, error))
      return false;
  return true;
}

bool pipeline_pass_rows(const Picture *picture, RowTaker *take, void *context, Error *error) {
  size_t slots = (size_t)pipeline_layout(picture).slots;
  RowSink sink = {&picture->format, take, context, calloc(slots, sizeof(PngBandPixels))};
  if (!sink.bands)
    return fail_memory(error);

  bool ok = pipeline_run(picture, &(BandSink){note_band, pass_band, &sink}, error);
  free(sink.bands);
  return ok;
}

static bool write_row(void *output, const PixelFormat *format, const uint8_t *pixels,
                      Error *error) {
  return output_write(output, pixels, format_row_size(format), error);
}

bool pipeline_write_raw(const Picture *picture, Output *output, Error *error) {
  return pipeline_pass_rows(picture, write_row, output, error);
}
