/* Heights from normals, by least squares on a membrane. */
#pragma once

#include "form/surface/membrane.h"

typedef struct {
  float weight, rise;
} Slope;

/* Between two neighbours, from the sums of their normals along the way between them and along z.
 * On a sphere the rise is exact. A steep link has little weight, so that what cannot be met is made
 * up where it turns the normal least. */
static inline Slope slope_between(float along, float z) {
  static const float least_z = 0.06F;
  z = MAX(z, least_z);
  return (Slope){z / 2, -along / z};
}

/* Asks that the node `to` be so much higher than `from`. Their link must have had no weight. */
static inline void slope_set(Membrane *membrane, float *loads, size_t from, size_t to,
                             Slope slope) {
  *membrane_link(membrane, from, to) = slope.weight;
  loads[from] -= slope.weight * slope.rise;
  loads[to] += slope.weight * slope.rise;
}

/* In pixels, for membrane_solve. */
static const float height_tolerance = 0.03F;
