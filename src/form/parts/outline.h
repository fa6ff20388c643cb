/* Where the outline of a shape runs between the centres of pixels. */
#pragma once

#include "image/raster/plane.h"

static inline bool is_inside(const Plane *coverage, int x, int y) {
  return plane_at(coverage, x, y) >= HALF_COVERED;
}

/* How far it is from an inside pixel toward its outside neighbour (x + dx, y + dy): above 0, and at
 * most 1. */
float outline_crossing(const Plane *coverage, int x, int y, int dx, int dy);
