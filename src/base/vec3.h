/* Vectors in three dimensions. */
#pragma once

#include <math.h>

#define TAU (2 * M_PI)

typedef struct {
  double x, y, z;
} Vec3;

static inline double vec3_dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

/* p * a + q * b */
static inline Vec3 vec3_combine(double p, Vec3 a, double q, Vec3 b) {
  return (Vec3){p * a.x + q * b.x, p * a.y + q * b.y, p * a.z + q * b.z};
}
