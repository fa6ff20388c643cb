/* From each pixel near some sources, the way to the nearest of them. */
#pragma once

#include "image/raster/plane.h"

typedef struct {
  int16_t x, y;
} Reach;

/* What a pixel is, in a plane of states. */
enum { NEAREST_BLOCKED, NEAREST_OPEN, NEAREST_SOURCE, NEAREST_REACHED };

enum { FURTHEST_REACH = 4096 };

/* Spreads from the sources over open pixels, no further than `limit`, and marks those as reached.
 * If there are `groups`, one for each pixel, it never passes from one to another. Returns the way
 * for every pixel, 0 where it did not reach, for the caller to free; NULL on failure. */
Reach *nearest_spread(Plane *states, const uint32_t *groups, int limit, Error *error);

static inline size_t reach_end(Reach reach, size_t pixel, int width) {
  return pixel + (size_t)((ptrdiff_t)reach.y * width + reach.x);
}

static inline int reach_squared(Reach reach) {
  return reach.x * reach.x + reach.y * reach.y;
}
