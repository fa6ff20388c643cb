/* Filters and deflates one band of a PNG. */
#include "image/png_writer.h"

#include <isa-l/igzip_lib.h>
#include <stdlib.h>
#include <string.h>

enum { FILTER_NONE = 0, FILTER_UP = 2 };

struct PngEncoder {
  PixelFormat format;
  ARRAY(uint8_t) filtered;
  struct isal_zstream stream;
  uint8_t level_memory[ISAL_DEF_LVL1_DEFAULT];
};

PngEncoder *png_encoder_new(const PixelFormat *format) {
  PngEncoder *encoder = calloc(1, sizeof *encoder);
  if (encoder) encoder->format = *format;
  return encoder;
}

void png_encoder_free(PngEncoder *encoder) {
  if (encoder) free(encoder->filtered.items);
  free(encoder);
}

static void filter_band(PngEncoder *encoder, const PngBandPixels *source) {
  size_t size = format_row_size(&encoder->format);
  const uint8_t *above = source->above ? source->above + (source->rows_above - 1) * size : NULL;
  for (size_t y = 0; y < (size_t)source->rows; y++) {
    const uint8_t *row = source->pixels + y * size;
    uint8_t *out = encoder->filtered.items + y * (size + 1);
    *out++ = above ? FILTER_UP : FILTER_NONE;
    for (size_t i = 0; i < size; i++) out[i] = (uint8_t)(row[i] - (above ? above[i] : 0));
    above = row;
  }
}

bool png_encoder_encode(PngEncoder *encoder, const PngBandPixels *source, PngBand *band,
                        Error *error) {
  band->raw_size = (format_row_size(&encoder->format) + 1) * (size_t)source->rows;
  size_t room = band->raw_size + band->raw_size / 8 + 1024;
  band->chunk.count = 0;
  if (!array_reserve(&encoder->filtered, band->raw_size) || !array_reserve(&band->chunk, room + 32))
    return fail_memory(error);
  filter_band(encoder, source);
  band->adler = isal_adler32(1, encoder->filtered.items, band->raw_size);

  uint8_t *chunk = (uint8_t *)band->chunk.items;
  size_t header_size = source->above ? 0 : 2;
  memcpy(chunk + PNG_CHUNK_HEAD, "\x78\x01", header_size);
  struct isal_zstream *stream = &encoder->stream;
  isal_deflate_stateless_init(stream);
  stream->level = 1;
  stream->level_buf = encoder->level_memory;
  stream->level_buf_size = sizeof encoder->level_memory;
  stream->flush = source->is_last ? NO_FLUSH : FULL_FLUSH;
  stream->end_of_stream = source->is_last;
  stream->next_in = encoder->filtered.items;
  stream->avail_in = (uint32_t)band->raw_size;
  stream->next_out = chunk + PNG_CHUNK_HEAD + header_size;
  stream->avail_out = (uint32_t)room;
  if (isal_deflate_stateless(stream) != COMP_OK) return fail(error, NULL, "compression failed");
  band->chunk.count = png_chunk_seal(chunk, "IDAT", header_size + stream->total_out);
  return true;
}
