/* Heights and normals from the solver's f, and their bleed past the outline. */
#include "form/surface/balloon.h"

#include "base/simd.h"
#include "base/threads.h"
#include "form/parts/outline.h"
#include "form/surface/poisson.h"

#include <assert.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

/* A smaller picture's bleed does not repay starting a thread. */
enum { LEAST_SHARED_PIXELS = 1 << 18 };

/* A pixel outside is taken to hold at least this much of the edge, so it does not lie quite flat.
 */
static const float least_edge_coverage = 0.25F;

typedef struct {
  Balloon *balloon;
  const Reporter *reporter;
  Error *error;
  atomic_bool is_bleed_taken;
} Solving;

/* The solver reports its progress, so it stays on the calling thread. */
static void solve_or_bleed(void *context, int thread) {
  Solving *solving = context;
  Balloon *balloon = solving->balloon;
  if (thread == 0) {
    balloon->f = poisson_solve(&balloon->coverage, solving->reporter, solving->error);
    if (!balloon->f)
      return;
  }
  if (!atomic_exchange(&solving->is_bleed_taken, true))
    balloon->to_inside = bleed_find(&balloon->coverage);
}

bool balloon_solve(Balloon *balloon, const Plane *coverage, const Reporter *reporter,
                   Error *error) {
  *balloon = (Balloon){*coverage};
  Solving solving = {balloon, reporter, error};
  bool is_shared = plane_area(coverage) > LEAST_SHARED_PIXELS && threads_available() > 1;
  threads_run(is_shared ? 2 : 1, solve_or_bleed, &solving);

  if (!balloon->f)
    return false;
  if (!balloon->to_inside)
    return fail_memory(error);
  return true;
}

void balloon_free(Balloon *balloon) {
  free(balloon->f);
  free(balloon->to_inside);
}

/* Of f, at a pixel inside. */
static float slope(const Balloon *balloon, int x, int y, int dx, int dy) {
  const Plane *coverage = &balloon->coverage;
  float rise = 0;
  float run = 0;
  for (int way = -1; way <= 1; way += 2) {
    rise += (float)way * balloon->f[poisson_index(coverage, x + way * dx, y + way * dy)];
    if (is_inside(coverage, x + way * dx, y + way * dy))
      run += 1;
    else
      run += outline_crossing(coverage, x, y, way * dx, way * dy);
  }
  return rise / run;
}

ALWAYS_INLINE const BalloonSlope *edge_slope(BalloonReader *reader, int x, int y) {
  /* Pixels along an outline of any direction then seldom share a place. */
  enum { PLACES_A_ROW = 75 };
  const Balloon *balloon = reader->balloon;
  size_t index = poisson_index(&balloon->coverage, x, y);
  BalloonSlope *known = &reader->slopes[(unsigned)(x + PLACES_A_ROW * y) % REMEMBERED_SLOPES];
  if (known->index != index)
    *known = (BalloonSlope){index, -slope(balloon, x, y, 1, 0) / 2, slope(balloon, x, y, 0, 1) / 2};
  return known;
}

/* Puts the slopes in the span's x and y. */
ALWAYS_INLINE void find_slopes(BalloonReader *reader, int left, int y, int count,
                               BalloonSpan *restrict span) {
  const Balloon *balloon = reader->balloon;
  size_t start = poisson_index(&balloon->coverage, left, y);
  const Offset *away = balloon->to_inside + start;
  const float *f = balloon->f + start;
  const float *above = f - (balloon->coverage.width + 2);
  const float *below = f + (balloon->coverage.width + 2);

  int is_special[BALLOON_SPAN];
  int has_special = 0;
  for (int i = 0; i < count; i++) {
    span->x[i] = (f[i - 1] - f[i + 1]) / 4;
    span->y[i] = (below[i] - above[i]) / 4;
    int is_by_outline =
        (f[i] == 0) | (f[i - 1] == 0) | (f[i + 1] == 0) | (above[i] == 0) | (below[i] == 0);
    is_special[i] = is_by_outline & (away[i].x != FURTHEST_BLEED);
    has_special |= is_special[i];
  }
  if (!has_special)
    return;

  for (int i = 0; i < count; i++) {
    if (!is_special[i])
      continue;
    const BalloonSlope *edge = edge_slope(reader, left + i + away[i].x, y + away[i].y);
    span->x[i] = edge->x;
    span->y[i] = edge->y;
  }
}

/* The mean of sqrt(f) as f runs from low to high. The height rises so steeply from the outline that
 * its value at a pixel's centre would alias. */
ALWAYS_INLINE float mean_height(float low, float high) {
  static const float never_zero = 1e-9F;
  float a = sqrtf(MAX(low, 0));
  float b = sqrtf(MAX(high, never_zero));
  return 2 * (a * a + a * b + b * b) / (3 * (a + b));
}

ALWAYS_INLINE void find_heights(const float *f, const uint8_t *coverage, int count,
                                BalloonSpan *restrict span) {
  for (int i = 0; i < count; i++) {
    float half_rise = sqrtf(span->x[i] * span->x[i] + span->y[i] * span->y[i]);
    float covered = (float)coverage[i] * (1.0F / 255);
    float outer_high = 2 * half_rise * MAX(covered, least_edge_coverage);
    float inner_high = f[i] + half_rise;
    /* Outside f is 0, and so is the low end. */
    span->z[i] = mean_height(f[i] - half_rise, covered > 0.5F ? inner_high : outer_high);
    span->heights[i] = sqrtf(MAX(f[i], 0));
  }
}

FOR_EACH_CPU void balloon_span_normalise(BalloonSpan *span, int count) {
  for (int i = 0; i < count; i++) {
    float scale =
        1 / sqrtf(span->x[i] * span->x[i] + span->y[i] * span->y[i] + span->z[i] * span->z[i]);
    span->x[i] *= scale;
    span->y[i] *= scale;
    span->z[i] *= scale;
  }
}

ALWAYS_INLINE void fade_to_viewer(const Offset *away, int count, BalloonSpan *restrict span) {
  for (int i = 0; i < count; i++) {
    float distance = sqrtf((float)(away[i].x * away[i].x + away[i].y * away[i].y));
    float fade = MAX(distance - FULL_BLEED, 0) / (FURTHEST_BLEED - FULL_BLEED);
    span->x[i] *= 1 - fade;
    span->y[i] *= 1 - fade;
    span->z[i] = span->z[i] * (1 - fade) + fade;
  }
  balloon_span_normalise(span, count);
}

FOR_EACH_CPU void balloon_read(BalloonReader *reader, int left, int y, int count,
                               BalloonSpan *span) {
  assert(count <= BALLOON_SPAN);
  const Balloon *balloon = reader->balloon;
  size_t start = poisson_index(&balloon->coverage, left, y);
  const Offset *away = balloon->to_inside + start;

  uint8_t has_near = 0;
  uint8_t has_outside = 0;
  for (int i = 0; i < count; i++) {
    has_near |= away[i].x != FURTHEST_BLEED;
    has_outside |= (uint8_t)(away[i].x | away[i].y);
  }
  if (!has_near) {
    for (int i = 0; i < count; i++) {
      span->x[i] = 0;
      span->y[i] = 0;
      span->z[i] = 1;
      span->heights[i] = 0;
    }
    return;
  }

  find_slopes(reader, left, y, count, span);
  find_heights(balloon->f + start, plane_row(&balloon->coverage, y) + left, count, span);
  balloon_span_normalise(span, count);
  if (has_outside)
    fade_to_viewer(away, count, span);
}
