/* Follows cracks from corner to corner, and smooths their stairs. */
#include "form/parts/curves.h"

#include "form/parts/outline.h"

#include <assert.h>
#include <stdlib.h>

/* In cracks. A hard outline says nothing within a pixel, so it needs a longer look. */
static const float soft_outline_sigma = 1.6F;
static const float hard_outline_sigma = 3.2F;

enum {
  CRACKS_PER_SIGMA = 16, /* a small loop is smoothed less, or it would vanish */
  LONGEST_REACH = 48,
};

uint32_t corner_after(uint32_t corner, Heading heading, int width) {
  const int steps[] = {[EAST] = 1, [SOUTH] = width, [WEST] = -1, [NORTH] = -width};
  return corner + (uint32_t)steps[heading];
}

Crack crack_from(uint32_t corner, Heading heading, int width) {
  /* The four pixels round the corner, clockwise from the one that is left of the way east. */
  uint32_t above = corner - (uint32_t)width;
  const uint32_t around[] = {above, corner, corner - 1, above - 1};
  Crack crack = {{around[heading], around[(heading + 1) % HEADINGS]}};
  Point left = pixel_centre(crack.pixels[LEFT], width);
  Point right = pixel_centre(crack.pixels[RIGHT], width);
  crack.at = point_between(left, right, 0.5F);
  crack.leftward = point_subtract(left, right);
  return crack;
}

/* Each crack is kept at its upper or left end. */
static uint8_t *flags_of(const Plane *corners, uint32_t corner, Heading heading) {
  return corners->values +
         (heading >= WEST ? corner_after(corner, heading, corners->width) : corner);
}

static int flag_of(Heading heading) {
  return heading == EAST || heading == WEST ? CRACK_RIGHTWARD : CRACK_DOWNWARD;
}

bool corner_has_crack(const Plane *corners, uint32_t corner, Heading heading) {
  return *flags_of(corners, corner, heading) & flag_of(heading);
}

void corner_drop_crack(Plane *corners, uint32_t corner, Heading heading) {
  *flags_of(corners, corner, heading) &= (uint8_t)~flag_of(heading);
}

int corner_degree(const Plane *corners, uint32_t corner) {
  int degree = 0;
  for (Heading heading = 0; heading < HEADINGS; heading++)
    degree += corner_has_crack(corners, corner, heading);
  return degree;
}

static Heading way_on(const Plane *untraced, uint32_t corner) {
  Heading heading = 0;
  while (heading < HEADINGS && !corner_has_crack(untraced, corner, heading))
    heading++;
  return heading;
}

static bool follow(Curves *curves, const Plane *corners, Plane *untraced, uint32_t start) {
  Curve curve = {curves->cracks.count, .ends = {start}};
  uint32_t corner = start;
  do {
    Heading heading = way_on(untraced, corner);
    assert(heading < HEADINGS);
    if (!array_push(&curves->cracks, crack_from(corner, heading, corners->width)))
      return false;
    corner_drop_crack(untraced, corner, heading);
    corner = corner_after(corner, heading, corners->width);
    curve.count++;
  } while (corner != start && corner_degree(corners, corner) == 2);

  curve.ends[1] = corner;
  curve.is_loop = corner == start && corner_degree(corners, corner) == 2;
  return array_push(&curves->curves, curve);
}

static bool follow_from_end(Curves *curves, const Plane *corners, Plane *untraced,
                            uint32_t corner) {
  if (corner_degree(corners, corner) == 2)
    return true;
  while (way_on(untraced, corner) < HEADINGS) {
    if (!follow(curves, corners, untraced, corner))
      return false;
  }
  return true;
}

static bool follow_all(Curves *curves, const Plane *corners, Plane *untraced) {
  uint32_t count = (uint32_t)plane_area(corners);
  for (uint32_t i = 0; i < count; i++) {
    if (!corners->values[i])
      continue;
    if (!follow_from_end(curves, corners, untraced, i))
      return false;
    for (Heading heading = EAST; heading <= SOUTH; heading++) {
      if (corner_has_crack(corners, i, heading) &&
          !follow_from_end(curves, corners, untraced, corner_after(i, heading, corners->width)))
        return false;
    }
  }

  /* Only loops are left. */
  for (uint32_t i = 0; i < count; i++) {
    if (untraced->values[i] && !follow(curves, corners, untraced, i))
      return false;
  }
  return true;
}

bool curves_trace(Curves *curves, const Plane *corners, Error *error) {
  Plane untraced;
  if (!plane_copy(&untraced, corners, error))
    return false;
  bool ok = follow_all(curves, corners, &untraced);
  free(untraced.values);
  if (!ok)
    return fail_memory(error);
  return true;
}

/* Past the end of an open curve, it goes on as its own reflection through that end. */
static Point point_along(const Point *points, const Curve *curve, ptrdiff_t index) {
  ptrdiff_t count = (ptrdiff_t)curve->count;
  if (index >= 0 && index < count)
    return points[index];
  if (curve->is_loop)
    return points[(index % count + count) % count];

  ptrdiff_t end = index < 0 ? 0 : count - 1;
  return point_subtract(point_scale(points[end], 2), points[CLAMP(2 * end - index, 0, count - 1)]);
}

/* An outline's place is known already, and smoothing would shrink a small one. */
static bool smooth(Curves *curves, const Curve *curve, float sigma, bool moves, Error *error) {
  Crack *cracks = curves->cracks.items + curve->first;
  Point *points = calloc(curve->count, sizeof *points);
  if (!points)
    return fail_memory(error);
  for (size_t i = 0; i < curve->count; i++)
    points[i] = cracks[i].at;

  if (curve->is_loop)
    sigma = MIN(sigma, 0.5F + (float)curve->count / CRACKS_PER_SIGMA);
  int reach = MIN((int)ceilf(3 * sigma), LONGEST_REACH);
  float weights[LONGEST_REACH + 1];
  float total = 1;
  for (int k = 1; k <= reach; k++) {
    weights[k] = expf((float)(-k * k) / (2 * sigma * sigma));
    total += 2 * weights[k];
  }

  for (ptrdiff_t i = 0; i < (ptrdiff_t)curve->count; i++) {
    Point shift = {0};
    Point along = {0};
    for (int k = 1; k <= reach; k++) {
      Point ahead = point_subtract(point_along(points, curve, i + k), points[i]);
      Point behind = point_subtract(point_along(points, curve, i - k), points[i]);
      shift = point_add(shift, point_scale(point_add(ahead, behind), weights[k]));
      along = point_add(along, point_scale(point_subtract(ahead, behind), (float)k * weights[k]));
    }
    if (moves)
      cracks[i].at = point_add(points[i], point_scale(shift, 1 / total));
    if (point_length(along) > 0)
      cracks[i].leftward = point_leftward(point_unit(along));
  }
  free(points);
  return true;
}

bool curve_smooth(Curves *curves, const Curve *curve, float sigma, Error *error) {
  return smooth(curves, curve, sigma, true, error);
}

float crack_distance(const Crack *crack, Side side, int width) {
  /* A line that grazes the way between the pixels crosses it nowhere in particular. */
  static const float least_cosine = 0.3F;
  Point centre = pixel_centre(crack->pixels[side], width);
  Point way = point_subtract(pixel_centre(crack->pixels[!side], width), centre);
  Point outward = crack_outward(crack, side);
  float cosine = MAX(point_dot(way, outward), least_cosine);
  Point middle = point_add(centre, point_scale(way, 0.5F));
  return 0.5F + point_dot(point_subtract(crack->at, middle), outward) / cosine;
}

static void mark_outline(const Piece *piece, Plane *corners) {
  const uint8_t *coverage = piece->coverage.values;
  size_t width = (size_t)corners->width;
  size_t count = plane_area(corners);
  uint8_t *restrict flags = corners->values;
  for (size_t i = width; i < count; i++) {
    bool is_in = coverage[i] >= HALF_COVERED;
    bool differs_above = is_in != (coverage[i - width] >= HALF_COVERED);
    bool differs_left = is_in != (coverage[i - 1] >= HALF_COVERED);
    flags[i] = (uint8_t)(differs_above * CRACK_RIGHTWARD + differs_left * CRACK_DOWNWARD);
  }
}

/* Moves the crack's line to where the coverage says. Returns whether that is hard there. */
static bool place_on_outline(Crack *crack, const Piece *piece) {
  int width = piece->place.width;
  Side inside = piece_holds(piece, crack->pixels[LEFT]) ? LEFT : RIGHT;
  Point centre = pixel_centre(crack->pixels[inside], width);
  Point way = crack_outward(crack, inside);
  float crossing =
      outline_crossing(&piece->coverage, (int)centre.x, (int)centre.y, (int)way.x, (int)way.y);
  crack->at = point_add(centre, point_scale(way, crossing));
  crack->cut = 1;
  crack->turning[inside] = 1;

  const uint8_t *coverage = piece->coverage.values;
  return coverage[crack->pixels[inside]] == 255 && coverage[crack->pixels[!inside]] == 0;
}

bool curves_of_outline(Curves *outline, const Piece *piece, Error *error) {
  Plane corners;
  if (!plane_make(&corners, piece->place.width, piece->place.height, error))
    return false;
  mark_outline(piece, &corners);
  bool ok = curves_trace(outline, &corners, error);
  free(corners.values);

  for (size_t i = 0; ok && i < outline->curves.count; i++) {
    const Curve *curve = &outline->curves.items[i];
    size_t hard = 0;
    for (size_t k = curve->first; k < curve->first + curve->count; k++)
      hard += place_on_outline(&outline->cracks.items[k], piece);
    float hardness = (float)hard / (float)curve->count;
    float sigma = soft_outline_sigma + hardness * (hard_outline_sigma - soft_outline_sigma);
    ok = smooth(outline, curve, sigma, false, error);
  }
  return ok;
}

void curves_free(Curves *curves) {
  free(curves->cracks.items);
  free(curves->curves.items);
  *curves = (Curves){0};
}
