/* Bevels, flat parts, tilts and roundness; and the normal's z. */
#include "form/surface/shell.h"

#include "base/pages.h"
#include "base/parallel.h"
#include "image/raster/nearest.h"

#include <stdlib.h>

enum { MITRE_SOFTENINGS = 2 };

/* Below this z squared, the normal changes too fast within a pixel to be taken at its centre. */
static const float near_rim = 0.25F;
/* A bevel is all or nothing, so an edge that is in doubt gets none. */
static const float sure_turning = 0.7F;
/* Keeps the slopes finite. */
static const float least_z = 0.02F;

static const PartStyle *style_at(const Shell *shell, size_t pixel) {
  return &shell->styles[shell->parts.numbers[pixel]];
}

/* The rim as seen from the pixel beside it. */
typedef struct {
  Point outward;
  float distance;
} RimPoint;

/* A bevel carries any wobble of its rim far inward as a streak. So the direction is averaged along
 * the curve, but not round a corner. */
static Point steady_outward(const Crack *cracks, const Curve *curve, size_t index, Side side,
                            float width) {
  static const float same_side_cosine = 0.94F;
  enum { LONGEST_REACH = 32 };
  ptrdiff_t count = (ptrdiff_t)curve->count;
  ptrdiff_t reach = (ptrdiff_t)MIN(width / 2, LONGEST_REACH);
  Point own = crack_outward(&cracks[index], side);
  Point sum = own;
  for (ptrdiff_t k = 1; k <= reach; k++) {
    ptrdiff_t before = (ptrdiff_t)index - k;
    ptrdiff_t after = (ptrdiff_t)index + k;
    if (!curve->is_loop && (before < 0 || after >= count))
      break;
    Point first = crack_outward(&cracks[(before % count + count) % count], side);
    Point second = crack_outward(&cracks[after % count], side);
    if (MIN(point_dot(first, own), point_dot(second, own)) < same_side_cosine)
      break;
    sum = point_add(sum, point_add(first, second));
  }
  return point_unit(sum);
}

static void seed_bevels(const Shell *shell, const Curves *curves, const Seam *seams, Plane *states,
                        RimPoint *rim) {
  ARRAY_EACH (curve, &curves->curves) {
    const Crack *cracks = curves->cracks.items + curve->first;
    for (size_t i = 0; i < curve->count; i++) {
      if (seams && seams[curve->first + i].flow > 0.5F)
        continue;
      for (Side side = LEFT; side <= RIGHT; side++) {
        uint32_t pixel = cracks[i].pixels[side];
        if (cracks[i].turning[side] < sure_turning || states->values[pixel] == NEAREST_BLOCKED)
          continue;
        Point outward = steady_outward(cracks, curve, i, side, style_at(shell, pixel)->bevel);
        Point to_line = point_subtract(cracks[i].at, pixel_centre(pixel, states->width));
        rim[pixel] = (RimPoint){outward, MAX(point_dot(to_line, outward), 0)};
        states->values[pixel] = NEAREST_SOURCE;
      }
    }
  }
}

/* A bevel is a quarter of a circle in section. Round an inner corner it fans out. */
static Point bevel_normal(RimPoint rim, Reach reach, float width) {
  static const float straight_within = 2; /* pixels to the side, as the nearest pixel may lie */
  Point way = {reach.x, reach.y};
  float aside = fabsf(point_dot(way, point_leftward(rim.outward)));
  float fanning = ramp(aside, straight_within, 3 * straight_within);
  Point outward = point_unit(point_between(rim.outward, point_unit(way), fanning));
  float distance = point_dot(way, outward) + rim.distance;
  return point_scale(outward, ramp(distance, width, 0));
}

/* Where two bevels meet, a hard crease would be a staircase. */
static void soften_mitres(const Shell *shell, const Plane *states) {
  size_t width = (size_t)states->width;
  const uint32_t *parts = shell->parts.numbers;
  for (int round = 0; round < MITRE_SOFTENINGS; round++) {
    for (size_t i = width; i + width < plane_area(states); i++) {
      if (states->values[i] != NEAREST_REACHED)
        continue;
      if (parts[i - 1] != parts[i] || parts[i + 1] != parts[i] || parts[i - width] != parts[i] ||
          parts[i + width] != parts[i])
        continue;
      float *planes[] = {shell->x, shell->y};
      for (int c = 0; c < 2; c++) {
        float *v = planes[c];
        v[i] = (2 * v[i] + v[i - 1] + v[i + 1] + v[i - width] + v[i + width]) / 6;
      }
    }
  }
}

static bool bevel_with(const Shell *shell, Plane *states, RimPoint *rim, float widest,
                       Error *error) {
  for (size_t i = 0; i < plane_area(states); i++) {
    PartShape shape = style_at(shell, i)->shape;
    if (shape == PART_BEVEL)
      states->values[i] = NEAREST_OPEN;
    if (shape != PART_ROUND) {
      shell->x[i] = 0;
      shell->y[i] = 0;
    }
  }
  seed_bevels(shell, &shell->outline, shell->seams, states, rim);
  seed_bevels(shell, &shell->edges, NULL, states, rim);
  Reach *reaches =
      nearest_spread(states, shell->parts.numbers, (int)MIN(widest, FURTHEST_REACH) + 2, error);
  if (!reaches)
    return false;

  for (size_t i = 0; i < plane_area(states); i++) {
    if (states->values[i] != NEAREST_SOURCE && states->values[i] != NEAREST_REACHED)
      continue;
    Point normal = bevel_normal(rim[reach_end(reaches[i], i, states->width)], reaches[i],
                                style_at(shell, i)->bevel);
    shell->x[i] = normal.x;
    shell->y[i] = normal.y;
  }
  free(reaches);
  soften_mitres(shell, states);
  return true;
}

static bool flatten_and_bevel(const Shell *shell, Error *error) {
  bool is_all_round = true;
  float widest = 0;
  for (size_t i = 1; i < shell->parts.items.count; i++) {
    is_all_round &= shell->styles[i].shape == PART_ROUND;
    widest = MAX(widest, shell->styles[i].bevel);
  }
  if (is_all_round)
    return true;

  Plane states;
  if (!plane_make(&states, shell->piece->place.width, shell->piece->place.height, error))
    return false;
  RimPoint *rim = calloc(plane_area(&states), sizeof *rim);
  bool ok = rim != NULL;
  if (ok)
    ok = bevel_with(shell, &states, rim, widest, error);
  else
    fail_memory(error);
  free(rim);
  free(states.values);
  return ok;
}

static inline float z_squared(const Shell *shell, size_t i) {
  return 1 - shell->x[i] * shell->x[i] - shell->y[i] * shell->y[i];
}

/* The mean over the pixel, across which z squared rises evenly. */
static float z_near_rim(const Shell *shell, size_t i) {
  size_t width = (size_t)shell->piece->place.width;
  const size_t neighbours[] = {i - 1, i + 1, i - width, i + width};
  float middle = MAX(z_squared(shell, i), 0);
  float rise = 0;
  for (size_t k = 0; k < COUNT_OF(neighbours); k++) {
    if (shell->parts.numbers[neighbours[k]] == shell->parts.numbers[i])
      rise = MAX(rise, z_squared(shell, neighbours[k]) - middle);
  }
  rise = MIN(rise, near_rim);
  float low = sqrtf(MAX(middle - rise / 2, 0));
  float high = MAX(sqrtf(middle + rise / 2), least_z);
  return 2 * (low * low + low * high + high * high) / (3 * (low + high));
}

static void set_z(void *context, int first_row, int end_row) {
  const Shell *shell = context;
  size_t width = (size_t)shell->piece->place.width;
  for (size_t i = (size_t)first_row * width; i < (size_t)end_row * width; i++) {
    if (!shell->parts.numbers[i])
      continue;
    float squared = z_squared(shell, i);
    shell->z[i] = squared < near_rim ? z_near_rim(shell, i) : sqrtf(squared);
  }
}

/* A rider's relief is low, so that even its rim does not turn away. */
static void scale_and_tilt(void *context, int first_row, int end_row) {
  const Shell *shell = context;
  const Piece *piece = shell->piece;
  size_t width = (size_t)piece->place.width;
  for (size_t i = (size_t)first_row * width; i < (size_t)end_row * width; i++) {
    if (!shell->parts.numbers[i])
      continue;
    const PartStyle *style = style_at(shell, i);
    float z = shell->z[i];
    float scale = style->roundness;
    if (piece->rides && piece->relief < 1) {
      scale *= piece->relief;
      z = sqrtf(1 - piece->relief * piece->relief * (1 - z * z));
    }
    float x = scale * shell->x[i] + style->tilt.x * z;
    float y = scale * shell->y[i] + style->tilt.y * z;
    float inverse = 1 / sqrtf(x * x + y * y + z * z);
    shell->x[i] = x * inverse;
    shell->y[i] = y * inverse;
    shell->z[i] = z * inverse;
  }
}

bool shell_style_normals(Shell *shell, Error *error) {
  if (!flatten_and_bevel(shell, error))
    return false;
  Rectangle place = shell->piece->place;
  shell->z = pages_allocate(rectangle_area(place), sizeof *shell->z);
  if (!shell->z)
    return fail_memory(error);
  parallel_rows(place.width, place.height, set_z, shell);
  parallel_rows(place.width, place.height, scale_and_tilt, shell);
  return true;
}
