/* Walks the chunks itself, and inflates their data with ISA-L, a batch of rows at a time. */
#include "image/png/png_rows.h"

#include "base/big_endian.h"
#include "base/simd.h"
#include "image/png/png_filters.h"

#include <assert.h>
#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <stdlib.h>
#include <string.h>

/* ISA-L is fastest when it has room for many rows. */
enum { INPUT_BYTES = 32 << 10, BATCH_BYTES = 128 << 10 };

static const char cut_short[] = "it is cut short";

struct PngRows {
  PngRowSource source;
  uint8_t type[5];    /* of the current chunk */
  uint32_t left, crc; /* its bytes still to read, and the CRC of those before */
  struct inflate_state inflater;
  uint8_t input[INPUT_BYTES];

  size_t row_size;                  /* without the filter byte */
  size_t batch_size;                /* a whole number of rows, with their filter bytes */
  size_t batch_used, batch_filled;  /* used <= filled <= size */
  uint8_t *batch, *above, *current; /* these follow the struct, in the same allocation */
  const char *problem; /* found while reading ahead, and reported at the row that it spoils */
};

PngRows *png_rows_new(const PngRowSource *source) {
  assert(source->channels == 1 || source->channels == 3 || source->channels == 4);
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

static bool is_in_chunk(const PngRows *rows, const char *type) {
  return !memcmp(rows->type, type, 4);
}

static const char *end_chunk(PngRows *rows) {
  while (rows->left) {
    const char *problem = read_part(rows);
    if (problem)
      return problem;
  }

  uint32_t crc;
  if (!read_u32(rows, &crc))
    return cut_short;

  /* As in libpng, a flaw in a chunk that is not essential is let pass. */
  bool is_essential = !(rows->type[0] & ASCII_CASE_BIT);
  if (is_essential && crc != rows->crc)
    return "a chunk fails its CRC check";
  return NULL;
}

static const char *next_chunk(PngRows *rows) {
  const char *problem = end_chunk(rows);
  if (problem)
    return problem;

  if (!read_u32(rows, &rows->left))
    return cut_short;
  if (!fread(rows->type, 4, 1, rows->source.file))
    return cut_short;
  rows->crc = crc32_gzip_refl(0, rows->type, 4);
  return NULL;
}

static const char *feed_inflater(PngRows *rows) {
  if (!rows->left) {
    const char *problem = next_chunk(rows);
    if (problem)
      return problem;
  }

  if (!is_in_chunk(rows, "IDAT"))
    return "its compressed data ends too soon";
  return read_part(rows);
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

    const char *problem = feed_inflater(rows);
    if (problem)
      return problem;
  }
}

FOR_EACH_CPU static void expand(const PngRowSource *source, const uint8_t *row,
                                uint8_t *restrict rgba) {
  size_t width = (size_t)source->width;
  switch (source->channels) {
  case 1:
    for (size_t x = 0; x < width; x++)
      memcpy(rgba + 4 * x, source->table[row[x]], 4);
    break;
  case 3:
    for (size_t x = 0; x < width; x++)
      for (size_t channel = 0; channel < 4; channel++)
        rgba[4 * x + channel] = channel < 3 ? row[3 * x + channel] : 255;
    break;
  default:
    memcpy(rgba, row, 4 * width);
  }
}

const char *png_rows_next(PngRows *rows, uint8_t *rgba) {
  if (rows->batch_used == rows->batch_filled && !rows->problem) {
    rows->problem = inflate_batch(rows);
    rows->batch_used = 0;
    rows->batch_filled = rows->batch_size - rows->inflater.avail_out;
  }
  assert(rows->batch_used <= rows->batch_filled);
  if (rows->batch_filled - rows->batch_used <= rows->row_size)
    return rows->problem ? rows->problem : "it has too few rows";

  const uint8_t *filtered = rows->batch + rows->batch_used;
  rows->batch_used += rows->row_size + 1;
  if (filtered[0] >= FILTER_COUNT)
    return "a row has an unknown filter";

  uint8_t *row = rows->current;
  RowContext context = {rows->above, rows->row_size, (size_t)rows->source.channels};
  filter_undo(&context, filtered[0], filtered + 1, row);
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
  while (!problem && !is_in_chunk(rows, "IEND"))
    problem = next_chunk(rows);
  if (problem)
    return problem;
  return end_chunk(rows);
}
