/* Heights and normals from the solver's f, and their bleed past the outline. */
#include "form/surface/balloon.h"

#include "form/parts/outline.h"
#include "form/surface/poisson.h"

#include <stdlib.h>

/* In pixels from the outline. A game engine's filtering reads that far outside a sprite. */
enum { FULL_BLEED = 8, FURTHEST_BLEED = 32 };

/* A pixel outside is taken to hold at least this much of the edge, so it does not lie quite flat.
 */
static const double least_edge_coverage = 0.25;

static int squared_length(int x, int y) {
  return x * x + y * y;
}

static void offer(Offset *best, Offset other, int dx, int dy) {
  if (other.x == FURTHEST_BLEED)
    return;
  int to_beat = MIN(squared_length(best->x, best->y), FURTHEST_BLEED * FURTHEST_BLEED);
  if (squared_length(other.x + dx, other.y + dy) < to_beat)
    *best = (Offset){(int8_t)(other.x + dx), (int8_t)(other.y + dy)};
}

/* Passes the offsets on from one corner to the other. `way` is 1 or -1. */
static void sweep(Offset *offsets, const Plane *coverage, int way) {
  ptrdiff_t stride = coverage->width + 2;
  int first_x = way > 0 ? 0 : coverage->width - 1;
  int first_y = way > 0 ? 0 : coverage->height - 1;
  for (int y = first_y; y >= 0 && y < coverage->height; y += way) {
    for (int x = first_x; x >= 0 && x < coverage->width; x += way) {
      Offset *here = offsets + poisson_index(coverage, x, y);
      if (!here->x && !here->y)
        continue;
      offer(here, here[-way], -way, 0);
      for (int dx = -1; dx <= 1; dx++)
        offer(here, here[dx - way * stride], dx, -way);
    }
  }
}

/* After Danielsson, "Euclidean distance mapping", 1980. An x of FURTHEST_BLEED means too far. */
static Offset *find_nearest(const Plane *coverage) {
  Offset *offsets = calloc(poisson_index(coverage, 0, coverage->height + 1), sizeof *offsets);
  if (!offsets)
    return NULL;
  for (int y = -1; y <= coverage->height; y++) {
    for (int x = -1; x <= coverage->width; x++) {
      if (!is_inside(coverage, x, y))
        offsets[poisson_index(coverage, x, y)].x = FURTHEST_BLEED;
    }
  }

  sweep(offsets, coverage, 1);
  sweep(offsets, coverage, -1);
  return offsets;
}

bool balloon_solve(Balloon *balloon, const Plane *coverage, const Reporter *reporter,
                   Error *error) {
  *balloon = (Balloon){*coverage, poisson_solve(coverage, reporter, error)};
  if (!balloon->f)
    return false;
  balloon->to_inside = find_nearest(coverage);
  if (!balloon->to_inside)
    return fail_memory(error);
  return true;
}

void balloon_free(Balloon *balloon) {
  free(balloon->f);
  free(balloon->to_inside);
}

float balloon_height(const Balloon *balloon, int x, int y) {
  float f = balloon->f[poisson_index(&balloon->coverage, x, y)];
  return sqrtf(MAX(f, 0));
}

/* Of f, at a pixel inside. */
static double slope(const Balloon *balloon, int x, int y, int dx, int dy) {
  const Plane *coverage = &balloon->coverage;
  double rise = 0;
  double run = 0;
  for (int way = -1; way <= 1; way += 2) {
    float f = balloon->f[poisson_index(coverage, x + way * dx, y + way * dy)];
    rise += way * (double)f;
    run += f != 0 ? 1 : outline_crossing(coverage, x, y, way * dx, way * dy);
  }
  return rise / run;
}

/* The mean of sqrt(f) as f runs from low to high. The height rises so steeply from the outline that
 * its value at a pixel's centre would alias. */
static double mean_height(double low, double high) {
  static const double never_zero = 1e-9;
  double a = sqrt(MAX(low, 0));
  double b = sqrt(MAX(high, never_zero));
  return 2 * (a * a + a * b + b * b) / (3 * (a + b));
}

Vec3 balloon_normal(const Balloon *balloon, int x, int y) {
  static const Vec3 facing = {0, 0, 1};
  size_t index = poisson_index(&balloon->coverage, x, y);
  Offset away = balloon->to_inside[index];
  if (away.x == FURTHEST_BLEED)
    return facing;

  Vec3 normal = {-slope(balloon, x + away.x, y + away.y, 1, 0) / 2,
                 slope(balloon, x + away.x, y + away.y, 0, 1) / 2};
  double half_rise = vec3_length(normal);
  if (!away.x && !away.y) {
    double f = balloon->f[index];
    normal.z = mean_height(f - half_rise, f + half_rise);
    return vec3_unit(normal);
  }

  double covered = MAX(plane_at(&balloon->coverage, x, y) / 255.0, least_edge_coverage);
  normal.z = mean_height(0, 2 * half_rise * covered);
  double fade = (sqrt(squared_length(away.x, away.y)) - FULL_BLEED) / (FURTHEST_BLEED - FULL_BLEED);
  return fade > 0 ? vec3_toward(vec3_unit(normal), facing, fade) : vec3_unit(normal);
}
