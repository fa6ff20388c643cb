/* Decodes the rows of the commonest PNGs, those of 8 bits a sample without interlacing, several
 * times as fast as libpng can on zlib. libpng still reads their headers, and all other files. */
#pragma once

#include "base/common.h"

#include <stdio.h>

typedef struct {
  FILE *file;          /* just past the type of the first IDAT chunk */
  uint32_t chunk_size; /* of that chunk */
  int width;
  int channels;          /* 1, 3 or 4 */
  uint8_t table[256][4]; /* the RGBA of each sample, in an image of one channel */
} PngRowSource;

typedef struct PngRows PngRows;

/* Copies the source, but only borrows its file. NULL if memory runs out. */
PngRows *png_rows_new(const PngRowSource *source);
void png_rows_free(PngRows *rows);

/* Both return what is wrong with the file, or NULL. `rgba` may be NULL, to skip a row. */
const char *png_rows_next(PngRows *rows, uint8_t *rgba);
const char *png_rows_finish(PngRows *rows);
