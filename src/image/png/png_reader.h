/* Reads any valid PNG as RGBA with straight alpha and the samples as stored. */
#pragma once

#include "base/message.h"
#include "image/raster/colour_space.h"

typedef struct {
  int width, height;
  int depth; /* 16 if the file has 16-bit samples, else 8 */
  bool interlaced;
  int frame_count;           /* of an APNG, of which only the still picture is read; else 1 */
  ColourSpace colour_space;  /* without its profile, so there is nothing to free */
  bool has_unusable_profile; /* so the colour space is that of the other chunks */
  Resolution resolution;
} PngHeader;

/* It holds its file open. One thread may use it at a time. */
typedef struct PngReader PngReader;

/* Reads the header. Refuses an image with a side over the limit. */
PngReader *png_reader_open(const char *path, PngHeader *header, Error *error);

/* The same from bytes, which must outlive the reader. The path is only for messages. */
PngReader *png_reader_open_memory(const char *path, const void *bytes, size_t size,
                                  PngHeader *header, Error *error);

/* Empty if the colour space has none. It is the reader's. */
const Bytes *png_reader_profile(const PngReader *reader);

/* Reads the next row of an image that is not interlaced, and after the last checks the file's end.
 * With NULL for `row`, the row is skipped. */
bool png_reader_row(PngReader *reader, void *row, Error *error);

/* Reads the whole image, for the caller to free. Refuses one over the limit for whole images. */
void *png_reader_whole(PngReader *reader, Error *error);

/* Accepts NULL. */
void png_reader_close(PngReader *reader);

/* Decodes the whole file to see that it is sound. */
bool png_verify(const char *path, PngHeader *header, Error *error);
