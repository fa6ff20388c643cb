#include "form/surface/balloon.h"

#include "form/parts/outline.h"
#include "form/surface/poisson.h"

#include <stdlib.h>

enum { FULL_BLEED = 8, FURTHEST_BLEED = 32 };

static int squared_length(int x, int y) {
  return x * x + y * y;
}

static void offer(Offset *best, Offset other, int dx, int dy) {
  if (other.x < FURTHEST_BLEED &&
      squared_length(other.x + dx, other.y + dy) <
          MIN(squared_length(best->x, best->y), FURTHEST_BLEED * FURTHEST_BLEED))
    *best = (Offset){(int8_t)(other.x + dx), (int8_t)(other.y + dy)};
}

/* Passes the offsets on from one corner to the other. `way` is 1 or -1. */
static void sweep(Offset *offsets, const Plane *coverage, int way) {
  ptrdiff_t stride = coverage->width + 2;
  for (int y = way > 0 ? 0 : coverage->height - 1; y >= 0 && y < coverage->height; y += way)
    for (int x = way > 0 ? 0 : coverage->width - 1; x >= 0 && x < coverage->width; x += way) {
      Offset *here = offsets + poisson_index(coverage, x, y);
      if (!here->x && !here->y)
        continue;
      offer(here, here[-way], -way, 0);
      for (int dx = -1; dx <= 1; dx++)
        offer(here, here[dx - way * stride], dx, -way);
    }
}

static Offset *find_nearest(const Plane *coverage) {
  Offset *offsets = calloc(poisson_index(coverage, 0, coverage->height + 1), sizeof *offsets);
  if (!offsets)
    return NULL;
  for (int y = -1; y <= coverage->height; y++)
    for (int x = -1; x <= coverage->width; x++)
      if (!is_inside(coverage, x, y))
        offsets[poisson_index(coverage, x, y)].x = FURTHEST_BLEED;
  sweep(offsets, coverage, 1);
  sweep(offsets, coverage, -1);
  return offsets;
}

bool form_solve(Form *form, const Plane *coverage, const Reporter *reporter, Error *error) {
  *form = (Form){*coverage, poisson_solve(coverage, reporter, error)};
  return form->f && ((form->to_inside = find_nearest(coverage)) || fail_memory(error));
}

void form_free(Form *form) {
  free(form->f);
  free(form->to_inside);
}

static double slope(const Form *form, int x, int y, int dx, int dy) {
  const Plane *coverage = &form->coverage;
  double rise = 0;
  double run = 0;
  for (int way = -1; way <= 1; way += 2) {
    float f = form->f[poisson_index(coverage, x + way * dx, y + way * dy)];
    rise += way * (double)f;
    run += f != 0 ? 1 : outline_crossing(coverage, x, y, way * dx, way * dy);
  }
  return rise / run;
}

/* The height rises so steeply from the outline that its value at a pixel's centre would alias. */
static double mean_height(double low, double high) {
  double a = sqrt(MAX(low, 0));
  double b = sqrt(MAX(high, 1e-9));
  return 2 * (a * a + a * b + b * b) / (3 * (a + b));
}

Vec3 form_normal(const Form *form, int x, int y) {
  static const Vec3 facing = {0, 0, 1};
  size_t index = poisson_index(&form->coverage, x, y);
  Offset away = form->to_inside[index];
  if (away.x == FURTHEST_BLEED)
    return facing;
  Vec3 normal = {-slope(form, x + away.x, y + away.y, 1, 0) / 2,
                 slope(form, x + away.x, y + away.y, 0, 1) / 2};
  double half_rise = vec3_length(normal);
  double f = form->f[index];
  if (!away.x && !away.y)
    return normal.z = mean_height(f - half_rise, f + half_rise), vec3_unit(normal);
  normal.z = mean_height(0, 2 * half_rise * MAX(plane_at(&form->coverage, x, y) / 255.0, 0.25));
  double fade = (sqrt(squared_length(away.x, away.y)) - FULL_BLEED) / (FURTHEST_BLEED - FULL_BLEED);
  return fade > 0 ? vec3_toward(vec3_unit(normal), facing, fade) : vec3_unit(normal);
}
