/* Places and directions in the picture: x runs right, and y down. The centre of the first pixel is
 * (0.5, 0.5). */
#pragma once

#include "base/common.h"

#include <math.h>

typedef struct {
  float x, y;
} Point;

static inline Point point_add(Point a, Point b) {
  return (Point){a.x + b.x, a.y + b.y};
}
static inline Point point_subtract(Point a, Point b) {
  return (Point){a.x - b.x, a.y - b.y};
}
static inline Point point_scale(Point a, float k) {
  return (Point){a.x * k, a.y * k};
}
static inline Point point_between(Point from, Point to, float part) {
  return point_add(from, point_scale(point_subtract(to, from), part));
}
static inline float point_dot(Point a, Point b) {
  return a.x * b.x + a.y * b.y;
}
static inline float point_length(Point a) {
  return sqrtf(point_dot(a, a));
}

/* Zero if it has no direction. */
static inline Point point_unit(Point a) {
  float length = point_length(a);
  return length > 0 ? point_scale(a, 1 / length) : (Point){0};
}

/* A quarter turn to the left, as seen. */
static inline Point point_leftward(Point a) {
  return (Point){a.y, -a.x};
}

/* In radians from -pi to pi. To the left, as seen, is positive. */
static inline float point_turn(Point from, Point to) {
  return atan2f(point_dot(point_leftward(from), to), point_dot(from, to));
}

static inline float point_distance_to_segment(Point point, Point from, Point to) {
  Point along = point_subtract(to, from);
  float squared = point_dot(along, along);
  float part = squared > 0 ? point_dot(point_subtract(point, from), along) / squared : 0;
  return point_length(point_subtract(point, point_between(from, to, CLAMP(part, 0, 1))));
}

/* Rises evenly from 0 at `none` to 1 at `full`, which may lie either way round. */
static inline float ramp(float value, float none, float full) {
  float part = (value - none) / (full - none);
  return CLAMP(part, 0, 1);
}
