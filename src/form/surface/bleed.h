/* The way from each pixel near a shape to the nearest one inside it. */
#pragma once

#include "image/raster/plane.h"

/* In pixels from the outline. A game engine's filtering reads that far outside a sprite. */
enum { FULL_BLEED = 8, FURTHEST_BLEED = 32 };

/* It is (0, 0) inside, and (FURTHEST_BLEED, 0) where the shape is that far or further. */
typedef struct {
  int8_t x, y;
} Offset;

/* Indexed by poisson_index, for the caller to free. NULL for want of memory. */
Offset *bleed_find(const Plane *coverage);
