/* One shape blown up like a balloon. Its height is the square root of Poisson's f, which makes a
 * sphere of a disc. Once solved, any thread may read it. */
#pragma once

#include "base/vec3.h"
#include "image/raster/plane.h"

typedef struct {
  int8_t x, y;
} Offset;

/* Both arrays are indexed by poisson_index. */
typedef struct {
  Plane coverage; /* borrowed */
  float *f;
  Offset *to_inside; /* from each pixel to the nearest one inside */
} Balloon;

/* The caller frees it even after a failure. */
bool balloon_solve(Balloon *balloon, const Plane *coverage, const Reporter *reporter, Error *error);
void balloon_free(Balloon *balloon);

/* In pixels, and 0 outside. */
float balloon_height(const Balloon *balloon, int x, int y);

/* A unit normal. Outside it is the nearest edge's, and further out it turns to the viewer. */
Vec3 balloon_normal(const Balloon *balloon, int x, int y);
