/* The end of the pipeline that hands over plain rows. */
#include "render/pipeline.h"

#include <stdlib.h>

typedef struct {
  RowTaker *take;
  void *context;
  PngBandPixels *bands; /* by slot */
} RowSink;

static bool note_band(void *context, int worker, int slot, const PngBandPixels *band,
                      Error *error) {
  (void)worker, (void)error;
  ((RowSink *)context)->bands[slot] = *band;
  return true;
}

static bool pass_band(void *context, int slot, Error *error) {
  const RowSink *sink = context;
  return sink->take(sink->context, sink->bands[slot].pixels, sink->bands[slot].rows, error);
}

bool pipeline_pass_rows(const Picture *picture, RowTaker *take, void *context, Error *error) {
  RowSink sink = {take, context,
                  calloc((size_t)pipeline_layout(picture).slots, sizeof(PngBandPixels))};
  bool ok = sink.bands ? pipeline_run(picture, &(BandSink){note_band, pass_band, &sink}, error)
                       : fail_memory(error);
  free(sink.bands);
  return ok;
}

typedef struct {
  Output *output;
  size_t row_size;
} RawFile;

static bool write_rows(void *context, const uint8_t *pixels, int rows, Error *error) {
  const RawFile *file = context;
  return output_write(file->output, pixels, (size_t)rows * file->row_size, error);
}

bool pipeline_write_raw(const Picture *picture, Output *output, Error *error) {
  return pipeline_pass_rows(picture, write_rows,
                            &(RawFile){output, format_row_size(&picture->format)}, error);
}
