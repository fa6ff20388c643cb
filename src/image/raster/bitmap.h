/* A whole picture in memory, as RGBA with straight alpha. */
#pragma once

#include "image/raster/pixels.h"

typedef struct {
  uint8_t r, g, b, a;
} Rgba;

/* Rows follow each other with no gap. Release it with free(bitmap.pixels). */
typedef struct {
  void *pixels;
  int width, height;
  int depth; /* 8 or 16 bits a sample */
} Bitmap;

static inline size_t bitmap_area(const Bitmap *bitmap) {
  return (size_t)bitmap->width * (size_t)bitmap->height;
}

static inline void *bitmap_address(const Bitmap *bitmap, int x, int y) {
  size_t index = (size_t)y * (size_t)bitmap->width + (size_t)x;
  return (uint8_t *)bitmap->pixels + index * rgba_size(bitmap->depth);
}

static inline uint8_t narrowed_sample(unsigned sample) {
  return (uint8_t)((sample + 128) / 257);
}

/* The pixel at 8 bits. Its alpha is 0 only where the bitmap's is. */
static inline Rgba bitmap_pixel(const Bitmap *bitmap, size_t index) {
  if (bitmap->depth == 8)
    return ((const Rgba *)bitmap->pixels)[index];

  const uint16_t *wide = (const uint16_t *)bitmap->pixels + 4 * index;
  uint8_t alpha = wide[3] ? MAX(narrowed_sample(wide[3]), 1) : 0;
  return (Rgba){narrowed_sample(wide[0]), narrowed_sample(wide[1]), narrowed_sample(wide[2]),
                alpha};
}

/* By the weights of Rec. 709, in 256ths. */
static inline int rgba_grey(Rgba pixel) {
  return (54 * pixel.r + 183 * pixel.g + 19 * pixel.b + 128) >> 8;
}

static inline int bitmap_grey_at(const Bitmap *bitmap, int x, int y) {
  return rgba_grey(bitmap_pixel(bitmap, (size_t)y * (size_t)bitmap->width + (size_t)x));
}

/* The largest difference in red, green or blue. */
static inline int rgba_distance(Rgba a, Rgba b) {
  int red = MAX(a.r, b.r) - MIN(a.r, b.r);
  int green = MAX(a.g, b.g) - MIN(a.g, b.g);
  int blue = MAX(a.b, b.b) - MIN(a.b, b.b);
  return MAX(red, MAX(green, blue));
}
