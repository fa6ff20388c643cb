/* Reads a soft edge from its coverage, and a hard one from the run of its stairs. */
#include "form/parts/outline.h"

#include <assert.h>

enum {
  HIGHEST_STAIR = 2, /* a longer step is a corner, and is left sharp */
  STAIR_REACH = 4,   /* the stairs that are averaged lie less than this far to each side */
};

/* Any nearer, and the solver's weight for the arm would swamp the other three. */
static const float nearest_crossing = 0.02F;

/* How much further out the edge is in the line through (x, y). False if it is not near. */
static bool find_step(const Plane *coverage, int x, int y, int dx, int dy, int *step) {
  for (int k = -HIGHEST_STAIR; k <= HIGHEST_STAIR; k++) {
    if (is_inside(coverage, x + k * dx, y + k * dy) &&
        !is_inside(coverage, x + (k + 1) * dx, y + (k + 1) * dy)) {
      *step = k;
      return true;
    }
  }
  return false;
}

/* A hard edge says nothing within the pixel, so its stairs are averaged with their neighbours. */
static float smoothed_crossing(const Plane *coverage, int x, int y, int dx, int dy) {
  int sum = 0;
  int weights = STAIR_REACH;
  for (int k = 1; k < STAIR_REACH; k++) {
    int before;
    int after;
    if (!find_step(coverage, x - k * dy, y - k * dx, dx, dy, &before))
      break;
    if (!find_step(coverage, x + k * dy, y + k * dx, dx, dy, &after))
      break;
    sum += (STAIR_REACH - k) * (before + after);
    weights += 2 * (STAIR_REACH - k);
  }
  return 0.5F + (float)sum / (float)weights;
}

float outline_crossing(const Plane *coverage, int x, int y, int dx, int dy) {
  int inner = plane_at(coverage, x, y);
  int outer = plane_at(coverage, x + dx, y + dy);
  assert(inner >= HALF_COVERED && outer < HALF_COVERED);

  float crossing;
  if (inner == 255 && !outer)
    crossing = smoothed_crossing(coverage, x, y, dx, dy);
  else if (inner == 255 || !outer)
    crossing = (float)(inner + outer) / 255 - 0.5F;
  else
    crossing = ((float)inner - 127.5F) / (float)(inner - outer);
  return CLAMP(crossing, nearest_crossing, 1);
}
