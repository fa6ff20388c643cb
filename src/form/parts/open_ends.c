/* From an end, a stroke leaves in only one direction, and there is free paint in all others. */
#include "form/parts/open_ends.h"

#include "base/array.h"
#include "form/parts/ink.h"
#include "form/parts/outline.h"

#include <math.h>
#include <stdlib.h>

enum {
  REACH_PER_RADIUS = 2, /* a stroke is followed for the width of the widest line */
  FADE_PER_RADIUS = 6,  /* and fades over at most a tenth of the picture */
  STROKE_PER_FADE = 3,  /* or a third of the stroke, so that its middle keeps a groove */
  SHORTEST_FADE = 4,    /* in pixels: a line that nearly meets another has no room for a pit */
};

/* The length of the mean of the directions in which ink leaves: they lie within some 45 degrees. */
static const double least_agreement = 0.92;

typedef struct {
  const Plane *ink, *coverage;
  Plane seen;            /* all zeros between strokes */
  ARRAY(Pixel) stroke;   /* the ink that hangs together with an end, near it */
  double back_x, back_y; /* the direction from the end along the stroke */
  bool is_open;
} Search;

static bool is_ink(const Search *search, int x, int y) {
  return plane_at(search->ink, x, y) >= HALF_COVERED;
}

static double length_of(double x, double y) {
  return sqrt(x * x + y * y);
}

/* Every end has a pixel that sticks out furthest up, down, left or right. */
static bool sticks_out(const Search *search, int x, int y) {
  static const Pixel ways[] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
  for (size_t k = 0; k < COUNT_OF(ways); k++) {
    Pixel way = ways[k];
    bool is_clear = !is_ink(search, x + way.y, y + way.x);
    for (int side = -2; side <= 2 && is_clear; side++)
      is_clear = !is_ink(search, x + way.x + side * way.y, y + way.y + side * way.x);
    if (is_clear)
      return true;
  }
  return false;
}

static bool visit(Search *search, int x, int y) {
  if (!is_inside(search->coverage, x, y)) {
    search->is_open = false;
    return true;
  }
  if (!is_ink(search, x, y) || plane_at(&search->seen, x, y))
    return true;
  plane_row(&search->seen, y)[x] = 1;
  return array_push(&search->stroke, (Pixel){x, y});
}

/* Sets `is_open` and the direction. False if memory runs out. */
static bool follow_stroke(Search *search, Pixel end) {
  int reach = REACH_PER_RADIUS * ink_radius(search->ink);
  search->is_open = true;
  search->stroke.count = 0;
  if (!visit(search, end.x, end.y))
    return false;

  /* A stroke that stops short of the reach is judged by all its pixels. */
  double all[3] = {0};
  double leaving[3] = {0};
  for (size_t i = 0; i < search->stroke.count && search->is_open; i++) {
    Pixel pixel = search->stroke.items[i];
    double distance = length_of(pixel.x - end.x, pixel.y - end.y);
    double *sum = distance >= reach ? leaving : all;
    sum[0] += pixel.x - end.x;
    sum[1] += pixel.y - end.y;
    sum[2] += distance;
    for (int k = 0; k < 9 && distance < reach; k++) {
      if (!visit(search, pixel.x + k % 3 - 1, pixel.y + k / 3 - 1))
        return false;
    }
  }

  const double *sum = leaving[2] > 0 ? leaving : all;
  double length = length_of(sum[0], sum[1]);
  search->is_open &= length > least_agreement * sum[2];
  if (search->is_open) {
    search->back_x = sum[0] / length;
    search->back_y = sum[1] / length;
  }
  return true;
}

/* How far it is to the outline or to another line, ahead of an end or beside it. */
static int clearance(const Search *search, Pixel end) {
  static const double rays[][2] = {{1, 0},        {0.92, 0.38},  {0.92, -0.38},
                                   {0.71, 0.71},  {0.71, -0.71}, {0.38, 0.92},
                                   {0.38, -0.92}, {0, 1},        {0, -1}};
  int furthest = FADE_PER_RADIUS * ink_radius(search->ink);
  for (int distance = 1; distance < furthest; distance++) {
    for (size_t k = 0; k < COUNT_OF(rays); k++) {
      double dx = -rays[k][0] * search->back_x + rays[k][1] * search->back_y;
      double dy = -rays[k][0] * search->back_y - rays[k][1] * search->back_x;
      int x = end.x + (int)lround(distance * dx);
      int y = end.y + (int)lround(distance * dy);
      if (!is_inside(search->coverage, x, y))
        return distance;
      if (is_ink(search, x, y) && !plane_at(&search->seen, x, y))
        return distance;
    }
  }
  return furthest;
}

/* Follows the stroke further, to learn if it is too short for that radius. */
static bool fit_to_stroke(Search *search, Pixel end, int *radius) {
  double length = 0;
  for (size_t i = 0; i < search->stroke.count && length < STROKE_PER_FADE * *radius; i++) {
    Pixel pixel = search->stroke.items[i];
    length = fmax(length, length_of(pixel.x - end.x, pixel.y - end.y));
    for (int k = 0; k < 9; k++) {
      if (!visit(search, pixel.x + k % 3 - 1, pixel.y + k / 3 - 1))
        return false;
    }
  }
  int third = MAX((int)length / STROKE_PER_FADE, REACH_PER_RADIUS * ink_radius(search->ink));
  *radius = MIN(*radius, third);
  return true;
}

static void fade_around(Plane *fading, Pixel end, int radius) {
  for (int y = MAX(end.y - radius, 0); y < MIN(end.y + radius, fading->height); y++) {
    uint8_t *row = plane_row(fading, y);
    for (int x = MAX(end.x - radius, 0); x < MIN(end.x + radius, fading->width); x++) {
      double near = 1 - fmin(length_of(x - end.x, y - end.y) / radius, 1);
      uint8_t fade = (uint8_t)(255 * near * near * (3 - 2 * near));
      row[x] = MAX(row[x], fade);
    }
  }
}

static bool fade_if_open(Search *search, Pixel end, Plane *fading, Error *error) {
  if (!follow_stroke(search, end))
    return fail_memory(error);
  int radius = search->is_open ? clearance(search, end) : 0;
  if (!fit_to_stroke(search, end, &radius))
    return fail_memory(error);
  ARRAY_EACH (pixel, &search->stroke)
    plane_row(&search->seen, pixel->y)[pixel->x] = 0;
  if (radius < SHORTEST_FADE)
    return true;

  if (!fading->values && !plane_make(fading, search->ink->width, search->ink->height, error))
    return false;
  fade_around(fading, end, radius);
  return true;
}

bool open_ends_fade(Plane *fading, const Plane *ink, const Plane *coverage, Error *error) {
  *fading = (Plane){0};
  Search search = {ink, coverage};
  bool ok = plane_make(&search.seen, ink->width, ink->height, error);
  for (int y = 0; ok && y < ink->height; y++) {
    for (int x = 0; ok && x < ink->width; x++) {
      if (is_ink(&search, x, y) && is_inside(coverage, x, y) && sticks_out(&search, x, y))
        ok = fade_if_open(&search, (Pixel){x, y}, fading, error);
    }
  }
  free(search.seen.values);
  free(search.stroke.items);
  return ok;
}
