/* A picture with one byte a pixel, or a rectangle within one. */
#pragma once

#include "base/message.h"
#include "image/raster/rectangle.h"

/* Where a plane holds coverage or alpha, a pixel with this much is inside. */
enum { HALF_COVERED = 128 };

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

/* The smallest rectangle that holds every pixel that is not zero. */
Rectangle plane_bounds(const Plane *plane);

/* The rest take a whole plane, not a rectangle within one. */
static inline bool plane_is_whole(const Plane *plane) {
  return plane->stride == (size_t)plane->width;
}

/* Gives each pixel the largest, or the smallest, value within `radius` on both axes. */
void plane_dilate(Plane *plane, int radius);
void plane_erode(Plane *plane, int radius);

void plane_invert(Plane *plane);

enum { NO_SPRINGS = -1 };

/* Clears what water reaches. It runs where `ground` is at most `level`, from the border and from
 * wherever `ground` is at most `spring`. */
bool plane_flood(Plane *plane, const Plane *ground, int level, int spring, Error *error);

/* Scales the values so that the largest is 255, and returns what it was. */
int plane_normalise(Plane *plane);
