/* Makes a picture band by band, on several threads, in memory that does not grow with its height.
 *
 * Each band is filled by every resource, shaded, encoded and written. Bands live in a ring of
 * slots, and every thread takes whichever step is ready. Where the bands are cut does not depend on
 * the number of threads, so neither does the result. */
#pragma once

#include "image/png/png_writer.h"
#include "shader/script/shader.h"

/* It owns nothing that it points to. */
typedef struct {
  Grid grid;
  PixelFormat format; /* of the grid's size */
  const ResourceSet *resources;
  Shader shader;
  int threads; /* 0 is one for each processor */
  const Reporter *reporter;
} Picture;

/* Every band but the last has `band_rows` rows. 1 <= workers < slots <= bands + 1. */
typedef struct {
  int band_rows, bands, slots, workers;
} PipelineLayout;

PipelineLayout pipeline_layout(const Picture *picture);

/* Where the bands go. `encode` runs on any thread; `write` runs in order on the calling thread.
 * Either may be NULL. No two calls at once share a worker or a slot, and the band's pixels last
 * until `write` has returned for its slot. */
typedef struct {
  bool (*encode)(void *context, int worker, int slot, const PngBandPixels *band, Error *error);
  bool (*write)(void *context, int slot, Error *error);
  void *context;
} BandSink;

/* If several bands fail, the error is that of the topmost. */
bool pipeline_run(const Picture *picture, const BandSink *sink, Error *error);

/* Runs the pipeline into a PNG. */
bool pipeline_write_png(const Picture *picture, Output *output, Error *error);

/* The same into a file, which may not be the file of a resource. */
bool pipeline_save_png(const Picture *picture, const char *path, Error *error);

/* Takes the next row, on the thread that runs the pipeline. */
typedef bool RowTaker(void *context, const PixelFormat *format, const uint8_t *pixels,
                      Error *error);
bool pipeline_pass_rows(const Picture *picture, RowTaker *take, void *context, Error *error);

/* Writes the rows as they are, with no header. */
bool pipeline_write_raw(const Picture *picture, Output *output, Error *error);
