/* Solves Laplacian f = -4 inside a shape, with f = 0 on its outline. */
#pragma once

#include "image/raster/plane.h"

/* Returns f at the pixels' centres, with a border of one zero all round, for the caller to free. */
float *poisson_solve(const Plane *coverage, const Reporter *reporter, Error *error);

static inline size_t poisson_index(const Plane *coverage, int x, int y) {
  return (size_t)(y + 1) * (size_t)(coverage->width + 2) + (size_t)(x + 1);
}
