/* A flat picture in memory, and what can be told from its colours. */
#pragma once

#include "image/raster/plane.h"

typedef struct {
  uint8_t r, g, b, a;
} Rgba;

typedef struct {
  Rgba *pixels; /* for the caller to free; alpha is 0 only where the file's is */
  int width, height;
} Art;

bool art_load(Art *art, const char *path, Error *error);

static inline size_t art_area(const Art *art) {
  return (size_t)art->width * (size_t)art->height;
}
static inline int rgba_grey(Rgba pixel) {
  return (54 * pixel.r + 183 * pixel.g + 19 * pixel.b + 128) >> 8;
}

/* The largest difference in red, green or blue. */
static inline int rgba_distance(Rgba a, Rgba b) {
  int red = MAX(a.r, b.r) - MIN(a.r, b.r), green = MAX(a.g, b.g) - MIN(a.g, b.g),
      blue = MAX(a.b, b.b) - MIN(a.b, b.b);
  return MAX(red, MAX(green, blue));
}

/* background.c */

/* False if no colour has a good part of the border, or one has the whole picture. */
bool art_border_colour(const Art *art, Rgba *colour);

/* How much of each pixel is not this background. The plane has the art's size. */
bool art_cut_out(const Art *art, Rgba background, Plane *coverage, Error *error);

/* ink.c: how much of each pixel is ink, in art or in a layer that holds only lines. */

bool art_find_ink(const Art *art, Plane *ink, Error *error);
void art_read_ink(const Art *lines, Plane *ink);
