/* Writes a PNG in bands of rows. Each band is compressed by itself, so any thread can encode any
 * band; the writer then joins them, in order, into the one zlib stream that PNG requires. */
#pragma once

#include "base/array.h"
#include "base/output.h"
#include "image/raster/pixels.h"

typedef struct {
  const uint8_t *pixels;
  int rows;
  const uint8_t *above; /* the band before, which filters look back into; NULL for the first */
  int rows_above;
  bool is_last;
} PngBandPixels;

/* Start with a zeroed one, reuse it freely, and free chunk.items at the end. */
typedef struct {
  Bytes chunk;     /* a whole IDAT chunk */
  uint32_t adler;  /* the checksum of the filtered rows */
  size_t raw_size; /* and their size */
} PngBand;

/* The working memory of one thread. */
typedef struct PngEncoder PngEncoder;

/* Copies the format. NULL if memory runs out, which png_encoder_free accepts. */
PngEncoder *png_encoder_new(const PixelFormat *format);
bool png_encoder_encode(PngEncoder *encoder, const PngBandPixels *source, PngBand *band,
                        Error *error);
void png_encoder_free(PngEncoder *encoder);

/* It borrows the output, and has nothing to free. Bands are added from the top down. */
typedef struct {
  Output *output;
  uint32_t adler; /* the checksum of the bands so far */
} PngWriter;

bool png_writer_begin(PngWriter *writer, Output *output, const PixelFormat *format, Error *error);
bool png_writer_add(PngWriter *writer, const PngBand *band, Error *error);
bool png_writer_end(PngWriter *writer, Error *error);

/* The Adler-32 checksum of no bytes. */
enum { PNG_FIRST_ADLER = 1 };

enum { PNG_CHUNK_HEAD = 8, PNG_CHUNK_TAIL = 4 };

/* Puts the length and type before, and the CRC after, the `size` bytes at chunk + PNG_CHUNK_HEAD.
 * Returns the size of the whole. */
size_t png_chunk_seal(uint8_t *chunk, const char *type, size_t size);
