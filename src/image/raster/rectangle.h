/* A rectangle of pixels. */
#pragma once

#include "base/common.h"

typedef struct {
  int x, y;
} Pixel;

/* It is empty if either side is 0, and neither is ever below that. */
typedef struct {
  int left, top, width, height;
} Rectangle;

static inline bool rectangle_is_empty(Rectangle r) {
  return r.width == 0 || r.height == 0;
}

static inline size_t rectangle_area(Rectangle r) {
  return (size_t)r.width * (size_t)r.height;
}

static inline bool rectangle_holds(Rectangle r, int x, int y) {
  return x >= r.left && y >= r.top && (int64_t)x - r.left < r.width &&
         (int64_t)y - r.top < r.height;
}

/* Where a pixel is in an array that has the rectangle's rows. */
static inline size_t rectangle_index(Rectangle r, int x, int y) {
  return (size_t)(y - r.top) * (size_t)r.width + (size_t)(x - r.left);
}

/* Safe for any place and size that a file can claim. */
static inline Rectangle rectangle_overlap(Rectangle a, Rectangle b) {
  int left = MAX(a.left, b.left);
  int top = MAX(a.top, b.top);
  int64_t right = MIN((int64_t)a.left + a.width, (int64_t)b.left + b.width);
  int64_t bottom = MIN((int64_t)a.top + a.height, (int64_t)b.top + b.height);
  if (right <= left || bottom <= top)
    return (Rectangle){0};
  return (Rectangle){left, top, (int)(right - left), (int)(bottom - top)};
}

/* The smallest that holds both. */
static inline Rectangle rectangle_union(Rectangle a, Rectangle b) {
  if (rectangle_is_empty(a))
    return b;
  if (rectangle_is_empty(b))
    return a;
  int left = MIN(a.left, b.left);
  int top = MIN(a.top, b.top);
  int right = MAX(a.left + a.width, b.left + b.width);
  int bottom = MAX(a.top + a.height, b.top + b.height);
  return (Rectangle){left, top, right - left, bottom - top};
}

static inline Rectangle rectangle_grown(Rectangle r, int margin) {
  return (Rectangle){r.left - margin, r.top - margin, r.width + 2 * margin, r.height + 2 * margin};
}
