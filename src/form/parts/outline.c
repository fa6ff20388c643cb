#include "form/parts/outline.h"

/* How much further out the edge is in the line through (x, y). False if it is not near. */
static bool find_step(const Plane *coverage, int x, int y, int dx, int dy, int *step) {
  for (*step = -2; *step <= 2; ++*step)
    if (is_inside(coverage, x + *step * dx, y + *step * dy) &&
        !is_inside(coverage, x + (*step + 1) * dx, y + (*step + 1) * dy))
      return true;
  return false;
}

/* A hard edge says nothing within the pixel, so the stairs are averaged with those on either side.
 */
static float smoothed_crossing(const Plane *coverage, int x, int y, int dx, int dy) {
  enum { REACH = 4 };
  int sum = 0;
  int weights = REACH;
  for (int k = 1, before, after; k < REACH; k++) {
    if (!find_step(coverage, x - k * dy, y - k * dx, dx, dy, &before) ||
        !find_step(coverage, x + k * dy, y + k * dx, dx, dy, &after))
      break;
    sum += (REACH - k) * (before + after), weights += 2 * (REACH - k);
  }
  return 0.5F + (float)sum / (float)weights;
}

float outline_crossing(const Plane *coverage, int x, int y, int dx, int dy) {
  int inner = plane_at(coverage, x, y);
  int outer = plane_at(coverage, x + dx, y + dy);
  float crossing;
  if (inner == 255 && !outer)
    crossing = smoothed_crossing(coverage, x, y, dx, dy);
  else if (inner == 255 || !outer)
    crossing = (float)(inner + outer) / 255 - 0.5F;
  else
    crossing = ((float)inner - 127.5F) / (float)(inner - outer);
  return CLAMP(crossing, 0.02F, 1);
}
