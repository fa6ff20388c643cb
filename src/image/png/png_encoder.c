/* Filters and deflates one band of a PNG. */
#include "image/png/png_writer.h"

#include "image/png/deflate.h"
#include "image/png/png_filters.h"

#include <isa-l/igzip_lib.h>
#include <stdlib.h>
#include <string.h>

struct PngEncoder {
  PixelFormat format;
  uint8_t *zeros; /* the row above the first */
  ARRAY(uint8_t) filtered;
  FastDeflater *deflater;
};

PngEncoder *png_encoder_new(const PixelFormat *format) {
  PngEncoder *encoder = malloc(sizeof *encoder);
  if (!encoder)
    return NULL;
  *encoder =
      (PngEncoder){*format, calloc(format_row_size(format), 1), .deflater = fast_deflater_new()};
  if (encoder->zeros && encoder->deflater)
    return encoder;
  png_encoder_free(encoder);
  return NULL;
}

void png_encoder_free(PngEncoder *encoder) {
  if (!encoder)
    return;
  fast_deflater_free(encoder->deflater);
  free(encoder->filtered.items);
  free(encoder->zeros);
  free(encoder);
}

/* The rows of the band before that are filtered again, for matches to reach into. Where few rows
 * fit deflate's window, they gain too little for the fast way. */
static int history_rows(const PixelFormat *format, const PngBandPixels *source) {
  int rows = divide_up(DEFLATE_WINDOW, (int)format_row_size(format) + 1);
  return !source->above || (!format->is_small && rows < 5) ? 0 : MIN(rows, source->rows_above - 1);
}

/* Negative rows are in the band before. */
static const uint8_t *row_at(const PngEncoder *encoder, const PngBandPixels *source, int row) {
  size_t size = format_row_size(&encoder->format);
  if (row >= 0)
    return source->pixels + (size_t)row * size;
  return source->above ? source->above + (size_t)(source->rows_above + row) * size : encoder->zeros;
}

static void filter_rows(PngEncoder *encoder, const PngBandPixels *source, int first) {
  RowContext context = {NULL, format_row_size(&encoder->format),
                        format_pixel_size(&encoder->format)};
  uint8_t *out = encoder->filtered.items;
  for (int y = first; y < source->rows; y++, out += context.size + 1) {
    const uint8_t *row = row_at(encoder, source, y);
    context.above = row_at(encoder, source, y - 1);
    out[0] = (uint8_t)filter_choose(&context, row, !encoder->format.is_small);
    filter_apply(&context, out[0], row, out + 1);
  }
}

bool png_encoder_encode(PngEncoder *encoder, const PngBandPixels *source, PngBand *band,
                        Error *error) {
  static const uint8_t zlib_header[] = {0x78, 0x01};
  const PixelFormat *format = &encoder->format;
  int history = history_rows(format, source);
  size_t row_size = format_row_size(format) + 1;
  DeflateInput input = {
      NULL,     (size_t)history * row_size, (size_t)(history + source->rows) * row_size,
      row_size, format_pixel_size(format),  source->is_last};
  Bytes *chunk = &band->chunk;
  chunk->count = 0;
  if (!array_reserve(&encoder->filtered, input.size) ||
      !array_reserve(chunk, PNG_CHUNK_HEAD + sizeof zlib_header))
    return fail_memory(error);
  filter_rows(encoder, source, -history);
  input.bytes = encoder->filtered.items;
  band->raw_size = input.size - input.history;
  band->adler = isal_adler32(1, input.bytes + input.history, band->raw_size);
  memcpy(chunk->items + PNG_CHUNK_HEAD, zlib_header, sizeof zlib_header);
  chunk->count = PNG_CHUNK_HEAD + (source->above ? 0 : sizeof zlib_header);
  bool ok = format->is_small ? deflate_small(&input, chunk)
                             : deflate_fast(encoder->deflater, &input, chunk);
  if (!ok || !array_reserve(chunk, PNG_CHUNK_TAIL))
    return fail_memory(error);
  chunk->count = png_chunk_seal((uint8_t *)chunk->items, "IDAT", chunk->count - PNG_CHUNK_HEAD);
  return true;
}
