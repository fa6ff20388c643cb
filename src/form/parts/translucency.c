#include "form/parts/translucency.h"

#include "form/parts/outline.h"

#include <stdlib.h>

enum { FAINTEST = 16, HALF = 128 };

static bool is_flat_at(const Plane *alpha, int x, int y) {
  int value = plane_at(alpha, x, y);
  return plane_at(alpha, x - 1, y) == value && plane_at(alpha, x + 1, y) == value &&
         plane_at(alpha, x, y - 1) == value && plane_at(alpha, x, y + 1) == value;
}

/* The alpha that nine tenths of the translucent paint reach, or 255 if there is too little. */
static int alpha_of_body(const Plane *alpha, double least_share) {
  size_t counts[HALF] = {0};
  size_t showing = 0;
  size_t translucent = 0;
  for (int y = 0; y < alpha->height; y++)
    for (int x = 0; x < alpha->width; x++) {
      int value = plane_row(alpha, y)[x];
      showing += value >= FAINTEST;
      if (value >= FAINTEST && value < HALF && is_flat_at(alpha, x, y))
        counts[value]++, translucent++;
    }
  if (!translucent || (double)translucent < least_share * (double)showing)
    return 255;
  int level = 0;
  for (size_t fainter = 0; (fainter += counts[level]) <= translucent / 10;)
    level++;
  return level;
}

static bool is_amid_faint(const Plane *alpha, int x, int y) {
  return !is_inside(alpha, x, y) && !is_inside(alpha, x - 1, y) && !is_inside(alpha, x + 1, y) &&
         !is_inside(alpha, x, y - 1) && !is_inside(alpha, x, y + 1);
}

/* A thin crack, as between an arm and a body, stays open. */
static bool fill_enclosed(Plane *alpha, Error *error) {
  Plane dry = {0};
  Plane wide = {0};
  bool ok = plane_make(&dry, alpha->width, alpha->height, error) &&
            plane_make(&wide, alpha->width, alpha->height, error);
  if (ok)
    plane_invert(&dry);
  ok = ok && plane_flood(&dry, alpha, HALF - 1, FAINTEST - 1, error);
  for (int y = 0; ok && y < alpha->height; y++)
    for (int x = 0; x < alpha->width; x++)
      plane_row(&wide, y)[x] = plane_row(&dry, y)[x] && is_amid_faint(alpha, x, y);
  if (ok)
    plane_dilate(&wide, 2);
  for (size_t i = 0; ok && i < plane_area(alpha); i++)
    if (wide.values[i] && dry.values[i] && alpha->values[i] < HALF)
      alpha->values[i] = 255;
  free(dry.values), free(wide.values);
  return ok;
}

bool solidify(Plane *alpha, double least_share, Error *error) {
  if (!fill_enclosed(alpha, error))
    return false;
  int level = alpha_of_body(alpha, least_share);
  for (size_t i = 0; level < 255 && i < plane_area(alpha); i++)
    alpha->values[i] = (uint8_t)MIN(alpha->values[i] * 255 / level, 255);
  return true;
}
