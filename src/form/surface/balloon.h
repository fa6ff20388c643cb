/* The inflated form of one shape, whose height is the square root of Poisson's f. */
#pragma once

#include "base/vec3.h"
#include "image/raster/plane.h"

typedef struct {
  int8_t x, y;
} Offset;

typedef struct {
  Plane coverage; /* borrowed */
  float *f;
  Offset *to_inside; /* from each pixel to the nearest one inside */
} Form;

/* The caller frees it even after a failure. */
bool form_solve(Form *form, const Plane *coverage, const Reporter *reporter, Error *error);
void form_free(Form *form);

/* A unit normal. Outside it is the nearest edge's, and further out it turns to the viewer. */
Vec3 form_normal(const Form *form, int x, int y);
