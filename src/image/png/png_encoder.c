/* Filters and deflates one band of a PNG. */
#include "image/png/png_writer.h"

#include "image/png/deflate.h"
#include "image/png/png_filters.h"

#include <assert.h>
#include <isa-l/igzip_lib.h>
#include <stdlib.h>
#include <string.h>

/* Where fewer rows fit deflate's window, a history gains too little for the fast way. */
enum { FEWEST_FAST_HISTORY_ROWS = 5 };

/* RFC 1950: deflate with the largest window, and no preset dictionary. */
static const uint8_t zlib_header[] = {0x78, 0x01};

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

  *encoder = (PngEncoder){.format = *format};
  encoder->zeros = calloc(format_row_size(format), 1);
  encoder->deflater = fast_deflater_new();
  if (!encoder->zeros || !encoder->deflater) {
    png_encoder_free(encoder);
    return NULL;
  }
  return encoder;
}

void png_encoder_free(PngEncoder *encoder) {
  if (!encoder)
    return;

  fast_deflater_free(encoder->deflater);
  free(encoder->filtered.items);
  free(encoder->zeros);
  free(encoder);
}

/* The rows of the band before that are filtered again, for matches to reach into. */
static int history_rows(const PixelFormat *format, const PngBandPixels *source) {
  if (!source->above)
    return 0;

  int rows = divide_up(DEFLATE_WINDOW, (int)format_row_size(format) + 1);
  if (!format->is_small && rows < FEWEST_FAST_HISTORY_ROWS)
    return 0;

  /* That band's first row cannot be filtered, for want of the row above it. */
  return MIN(rows, source->rows_above - 1);
}

/* Negative rows are in the band before. */
static const uint8_t *row_at(const PngEncoder *encoder, const PngBandPixels *source, int row) {
  size_t size = format_row_size(&encoder->format);
  if (row >= 0)
    return source->pixels + (size_t)row * size;
  if (!source->above)
    return encoder->zeros;

  assert(source->rows_above + row >= 0);
  return source->above + (size_t)(source->rows_above + row) * size;
}

static void filter_rows(PngEncoder *encoder, const PngBandPixels *source, int first) {
  const PixelFormat *format = &encoder->format;
  RowContext context = {.size = format_row_size(format), .pixel_size = format_pixel_size(format)};
  uint8_t *out = encoder->filtered.items;

  for (int y = first; y < source->rows; y++) {
    const uint8_t *row = row_at(encoder, source, y);
    context.above = row_at(encoder, source, y - 1);
    Filter filter = filter_choose(&context, row, !format->is_small);
    out[0] = (uint8_t)filter;
    filter_apply(&context, filter, row, out + 1);
    out += context.size + 1;
  }
}

/* False if memory runs out. */
static bool make_chunk(PngEncoder *encoder, const DeflateInput *input, bool is_first,
                       Bytes *chunk) {
  chunk->count = 0;
  if (!array_reserve(chunk, PNG_CHUNK_HEAD + sizeof zlib_header))
    return false;
  chunk->count = PNG_CHUNK_HEAD;
  if (is_first) {
    memcpy(chunk->items + chunk->count, zlib_header, sizeof zlib_header);
    chunk->count += sizeof zlib_header;
  }

  bool ok;
  if (encoder->format.is_small)
    ok = deflate_small(input, chunk);
  else
    ok = deflate_fast(encoder->deflater, input, chunk);
  if (!ok)
    return false;

  if (!array_reserve(chunk, PNG_CHUNK_TAIL))
    return false;
  chunk->count = png_chunk_seal((uint8_t *)chunk->items, "IDAT", chunk->count - PNG_CHUNK_HEAD);
  return true;
}

bool png_encoder_encode(PngEncoder *encoder, const PngBandPixels *source, PngBand *band,
                        Error *error) {
  assert(source->rows > 0);
  const PixelFormat *format = &encoder->format;
  int history = history_rows(format, source);
  size_t row_size = format_row_size(format) + 1;
  size_t size = (size_t)(history + source->rows) * row_size;
  if (!array_reserve(&encoder->filtered, size))
    return fail_memory(error);
  filter_rows(encoder, source, -history);

  DeflateInput input = {.bytes = encoder->filtered.items,
                        .history = (size_t)history * row_size,
                        .size = size,
                        .row_size = row_size,
                        .pixel_size = format_pixel_size(format),
                        .is_last = source->is_last};
  band->raw_size = input.size - input.history;
  band->adler = isal_adler32(PNG_FIRST_ADLER, input.bytes + input.history, band->raw_size);

  if (!make_chunk(encoder, &input, !source->above, &band->chunk))
    return fail_memory(error);
  return true;
}
