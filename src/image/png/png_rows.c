#include "image/png/png_rows.h"

#include "base/big_endian.h"
#include "base/simd.h"
#include "image/png/png_filters.h"

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <stdlib.h>
#include <string.h>

enum { INPUT_BYTES = 32 << 10, BATCH_BYTES = 128 << 10 };

static const char cut_short[] = "it is cut short";

struct PngRows {
  PngRowSource source;
  uint8_t type[5];    /* of the current chunk */
  uint32_t left, crc; /* its bytes still to read, and the CRC of those before */
  struct inflate_state inflater;
  uint8_t input[INPUT_BYTES];

  /* ISA-L is fastest when it has room for many rows. */
  size_t row_size, batch_size, batch_used, batch_filled;
  uint8_t *batch, *above, *current;
  const char *problem; /* found while reading ahead, and reported at the row that it spoils */
};

PngRows *png_rows_new(const PngRowSource *source) {
  size_t row_size = (size_t)source->width * (size_t)source->channels;
  size_t batch_size = (BATCH_BYTES / (row_size + 1) + 1) * (row_size + 1);
  PngRows *rows = calloc(1, sizeof *rows + batch_size + 2 * row_size);
  if (!rows)
    return NULL;
  rows->source = *source;
  memcpy(rows->type, "IDAT", sizeof "IDAT");
  rows->left = source->chunk_size;
  rows->crc = crc32_gzip_refl(0, rows->type, 4);
  isal_inflate_init(&rows->inflater);
  rows->inflater.crc_flag = ISAL_ZLIB;
  rows->row_size = row_size;
  rows->batch_size = batch_size;
  rows->batch = (uint8_t *)(rows + 1);
  rows->above = rows->batch + batch_size;
  rows->current = rows->above + row_size;
  return rows;
}

void png_rows_free(PngRows *rows) {
  free(rows);
}

static bool read_u32(PngRows *rows, uint32_t *value) {
  uint8_t bytes[4] = {0};
  bool ok = fread(bytes, sizeof bytes, 1, rows->source.file);
  *value = (uint32_t)get_big_endian(bytes, sizeof bytes);
  return ok;
}

/* Reads the next part of the chunk as the inflater's input. */
static const char *read_part(PngRows *rows) {
  uint32_t size = MIN(rows->left, (uint32_t)INPUT_BYTES);
  if (fread(rows->input, 1, size, rows->source.file) != size)
    return cut_short;
  rows->crc = crc32_gzip_refl(rows->crc, rows->input, size);
  rows->left -= size;
  rows->inflater.next_in = rows->input;
  rows->inflater.avail_in = size;
  return NULL;
}

/* As in libpng, a flaw in a chunk that is not essential is let pass. */
static const char *end_chunk(PngRows *rows) {
  uint32_t crc;
  while (rows->left)
    if (read_part(rows))
      return cut_short;
  if (!read_u32(rows, &crc))
    return cut_short;
  return crc == rows->crc || rows->type[0] & 32 ? NULL : "a chunk fails its CRC check";
}

static const char *next_chunk(PngRows *rows) {
  const char *problem = end_chunk(rows);
  if (problem)
    return problem;
  if (!read_u32(rows, &rows->left) || !fread(rows->type, 4, 1, rows->source.file))
    return cut_short;
  rows->crc = crc32_gzip_refl(0, rows->type, 4);
  return NULL;
}

static const char *inflate_batch(PngRows *rows) {
  struct inflate_state *inflater = &rows->inflater;
  inflater->next_out = rows->batch;
  inflater->avail_out = (uint32_t)rows->batch_size;
  for (;;) {
    if (isal_inflate(inflater) != ISAL_DECOMP_OK)
      return "its compressed data is corrupt";
    if (!inflater->avail_out || inflater->block_state == ISAL_BLOCK_FINISH)
      return NULL;
    if (inflater->avail_in)
      continue;
    const char *problem = rows->left ? NULL : next_chunk(rows);
    if (!problem && memcmp(rows->type, "IDAT", 4) != 0)
      problem = "its compressed data ends too soon";
    if (problem || (problem = read_part(rows)))
      return problem;
  }
}

FOR_EACH_CPU static void expand(const PngRowSource *source, const uint8_t *row,
                                uint8_t *restrict rgba) {
  size_t width = (size_t)source->width;
  if (source->channels == 4)
    memcpy(rgba, row, 4 * width);
  if (source->channels == 1)
    for (size_t x = 0; x < width; x++)
      memcpy(rgba + 4 * x, source->table[row[x]], 4);
  if (source->channels == 3)
    for (size_t x = 0; x < width; x++)
      for (size_t c = 0; c < 4; c++)
        rgba[4 * x + c] = c < 3 ? row[3 * x + c] : 255;
}

const char *png_rows_next(PngRows *rows, uint8_t *rgba) {
  if (rows->batch_used == rows->batch_filled && !rows->problem) {
    rows->problem = inflate_batch(rows);
    rows->batch_used = 0;
    rows->batch_filled = rows->batch_size - rows->inflater.avail_out;
  }
  if (rows->batch_filled - rows->batch_used <= rows->row_size)
    return rows->problem ? rows->problem : "it has too few rows";
  const uint8_t *filtered = rows->batch + rows->batch_used;
  rows->batch_used += rows->row_size + 1;
  if (filtered[0] >= FILTER_COUNT)
    return "a row has an unknown filter";
  uint8_t *row = rows->current;
  filter_undo(&(RowContext){rows->above, rows->row_size, (size_t)rows->source.channels},
              filtered[0], filtered + 1, row);
  if (rgba)
    expand(&rows->source, row, rgba);
  rows->current = rows->above;
  rows->above = row;
  return NULL;
}

/* One more batch reaches the checksum, unless the file has surplus rows, which are let pass. */
const char *png_rows_finish(PngRows *rows) {
  const char *problem = rows->problem;
  if (!problem && rows->inflater.block_state != ISAL_BLOCK_FINISH)
    problem = inflate_batch(rows);
  while (!problem && memcmp(rows->type, "IEND", 4) != 0)
    problem = next_chunk(rows);
  return problem ? problem : end_chunk(rows);
}
