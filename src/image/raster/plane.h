/* A picture with one byte a pixel, or a rectangle within one. */
#pragma once

#include "base/message.h"

typedef struct {
  uint8_t *values;
  int width, height;
  size_t stride;
} Plane;

/* All zeros. Release it with free(plane.values). */
bool plane_make(Plane *plane, int width, int height, Error *error);
bool plane_copy(Plane *copy, const Plane *plane, Error *error);

static inline uint8_t *plane_row(const Plane *plane, int y) {
  return plane->values + (size_t)y * plane->stride;
}
static inline size_t plane_area(const Plane *plane) {
  return (size_t)plane->width * (size_t)plane->height;
}

/* Zero beyond the edges. */
static inline int plane_at(const Plane *plane, int x, int y) {
  return x >= 0 && y >= 0 && x < plane->width && y < plane->height ? plane_row(plane, y)[x] : 0;
}

/* These take a whole plane. */

/* Gives each pixel the largest value within `radius` on both axes. */
void plane_dilate(Plane *plane, int radius);
void plane_invert(Plane *plane);

/* Clears what water reaches. It runs where `ground` is at most `level`, from the border and from
 * wherever `ground` is at most `spring`. */
bool plane_flood(Plane *plane, const Plane *ground, int level, int spring, Error *error);

/* Scales the values so that the largest is 255, and returns what it was. */
int plane_normalise(Plane *plane);
