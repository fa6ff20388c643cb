/* How pixels lie in memory. */
#pragma once

#include "image/raster/colour_space.h"

/* Pictures that we read are always RGBA. A 16-bit sample has the machine's byte order. */
static inline size_t rgba_size(int depth) {
  return (size_t)depth / 2;
}
static inline int largest_code(int depth) {
  return (1 << depth) - 1;
}

/* The code nearest to a value, which is clamped to 0..1, with NaN as 0. */
static inline unsigned nearest_code(double value, int depth) {
  double clamped = value > 0 ? MIN(value, 1) : 0;
  double shifted = clamped * largest_code(depth) + 0.5;
  return (unsigned)(int)shifted;
}

static inline unsigned rgba_sample(const void *pixels, int depth, size_t index) {
  return depth == 8 ? ((const uint8_t *)pixels)[index] : ((const uint16_t *)pixels)[index];
}

static inline void rgba_set_sample(void *pixels, int depth, size_t index, unsigned code) {
  if (depth == 8)
    ((uint8_t *)pixels)[index] = (uint8_t)code;
  else
    ((uint16_t *)pixels)[index] = (uint16_t)code;
}

/* Pictures that we write have PNG's own layout, with the high byte of a 16-bit sample first. */
typedef struct {
  int width, height;
  int channels;  /* 1 grey, 2 grey and alpha, 3 RGB or 4 RGBA */
  int depth;     /* 8 or 16 bits a sample */
  bool is_data;  /* numbers, not colours: the file then says nothing of a colour space */
  bool is_small; /* compress as well as libpng does, and as slowly */
  const ColourSpace *colour_space; /* borrowed; NULL is sRGB */
  Resolution resolution;
  const char *keyword, *text; /* of a short tEXt chunk; borrowed, and NULL for none */
} PixelFormat;

static inline size_t format_pixel_size(const PixelFormat *format) {
  return (size_t)(format->channels * format->depth / 8);
}

static inline size_t format_row_size(const PixelFormat *format) {
  return (size_t)format->width * format_pixel_size(format);
}

static inline void store_sample(uint8_t *pixels, int depth, size_t index, unsigned code) {
  if (depth == 8) {
    pixels[index] = (uint8_t)code;
    return;
  }
  pixels[2 * index] = (uint8_t)(code >> 8);
  pixels[2 * index + 1] = (uint8_t)code;
}
