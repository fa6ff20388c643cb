/* Vectors in three dimensions. */
#pragma once

#include "base/common.h"

#include <math.h>

#define TAU (2 * M_PI)

typedef struct {
  double x, y, z;
} Vec3;

static inline double vec3_dot(Vec3 a, Vec3 b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vec3 vec3_combine(double a_weight, Vec3 a, double b_weight, Vec3 b) {
  return (Vec3){a_weight * a.x + b_weight * b.x, a_weight * a.y + b_weight * b.y,
                a_weight * a.z + b_weight * b.z};
}

static inline Vec3 vec3_of(const double values[3]) {
  return (Vec3){values[0], values[1], values[2]};
}

static inline Vec3 vec3_add(Vec3 a, Vec3 b) {
  return (Vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline Vec3 vec3_subtract(Vec3 a, Vec3 b) {
  return (Vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline Vec3 vec3_scale(Vec3 a, double factor) {
  return (Vec3){a.x * factor, a.y * factor, a.z * factor};
}

static inline double vec3_length(Vec3 a) {
  return sqrt(vec3_dot(a, a));
}

static inline double vec3_largest(Vec3 a) {
  return MAX(a.x, MAX(a.y, a.z));
}

static inline bool vec3_is_finite(Vec3 a) {
  return isfinite(a.x) && isfinite(a.y) && isfinite(a.z);
}

static inline Vec3 vec3_cross(Vec3 a, Vec3 b) {
  return (Vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* The zero vector if it has no direction. */
static inline Vec3 vec3_unit(Vec3 a) {
  double length = vec3_length(a);
  if (length > 0 && isfinite(length))
    return (Vec3){a.x / length, a.y / length, a.z / length};
  return (Vec3){0};
}

/* The direction that is `part` of the way along the line between two. */
static inline Vec3 vec3_toward(Vec3 from, Vec3 to, double part) {
  return vec3_unit(vec3_combine(1 - part, from, part, to));
}

/* A box whose sides follow the axes. Unless it is empty, low <= high on each. */
typedef struct {
  Vec3 low, high;
} Box;

static inline Box box_empty(void) {
  return (Box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline bool box_is_empty(Box box) {
  return box.low.x > box.high.x;
}

static inline Vec3 box_centre(Box box) {
  return vec3_combine(0.5, box.low, 0.5, box.high);
}

static inline Box box_union(Box a, Box b) {
  return (Box){{MIN(a.low.x, b.low.x), MIN(a.low.y, b.low.y), MIN(a.low.z, b.low.z)},
               {MAX(a.high.x, b.high.x), MAX(a.high.y, b.high.y), MAX(a.high.z, b.high.z)}};
}

static inline Box box_with(Box box, Vec3 point) {
  return box_union(box, (Box){point, point});
}
