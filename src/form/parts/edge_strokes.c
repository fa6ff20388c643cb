/* Walks a stroke from corner to corner of the pixels, so that it parts them with no leak. */
#include "form/parts/edge_strokes.h"

#include "form/parts/edge_judge.h"

#include <assert.h>
#include <stdlib.h>

/* In sizes of the piece. A hand is not exact: an end this near an edge is meant to meet it. */
static const float snap_reach = 0.03F;
static const float least_snap = 3;
/* What is left of an erased edge must not end in a pit. */
static const float erasing_softness = 0.03F;
/* In pixels: how far a snapped end goes past the edge that it meets, so that it leaves no gap. */
static const float overshoot = 1.5F;
static const float stroke_sigma = 2;

typedef ARRAY(Point) Path;

typedef struct {
  Curves *edges;
  const Pieces *pieces;
  PieceNumber number;
  const Piece *piece;
  const Curves *outline;
  Path path; /* the stroke, in the piece's pixels */
} Drawer;

static Point origin_of(const Piece *piece) {
  return (Point){(float)piece->place.left, (float)piece->place.top};
}

static float snap_of(const Piece *piece) {
  return MAX(snap_reach * piece_size(piece), least_snap);
}

float strokes_erasure(const BoxedStrokes *strokes, Point point, float size) {
  float softness = erasing_softness * size;
  float erasure = 0;
  ARRAY_EACH (boxed, strokes) {
    if (boxed->stroke->kind != STROKE_ERASE)
      continue;
    float radius = boxed->stroke->width / 2;
    float distance = stroke_distance(boxed, point, radius + softness);
    erasure = MAX(erasure, ramp(distance - radius, softness, 0));
  }
  return erasure;
}

static void erase_near(const Drawer *drawer, const BoxedStroke *boxed, float radius,
                       float softness) {
  if (!stroke_may_reach(boxed, drawer->piece->place, radius + softness))
    return;
  ARRAY_EACH (crack, &drawer->edges->cracks) {
    if (crack->cut <= 0)
      continue;
    Point at = point_add(origin_of(drawer->piece), crack->at);
    float kept = ramp(stroke_distance(boxed, at, radius + softness) - radius, 0, softness);
    crack->cut *= kept;
    crack->turning[LEFT] *= kept;
    crack->turning[RIGHT] *= kept;
  }
}

/* Narrows `reach` to the nearest crack within it that is an edge. */
static void seek_edge(const Curves *curves, Point from, float *reach, Point *found) {
  ARRAY_EACH (crack, &curves->cracks) {
    float distance = point_length(point_subtract(crack->at, from));
    if (crack->cut > 0.5F && distance < *reach) {
      *reach = distance;
      *found = crack->at;
    }
  }
}

/* Gives the point to go on to from an end, just past any edge near by. False if the end is a tip.
 */
static bool snap_end(const Drawer *drawer, Point end, Point before, Point *beyond) {
  *beyond = end;
  if (plane_at(&drawer->piece->coverage, (int)floorf(end.x), (int)floorf(end.y)) < HALF_COVERED)
    return true;

  float most = snap_of(drawer->piece);
  float reach = most;
  Point found = end;
  seek_edge(drawer->outline, end, &reach, &found);
  seek_edge(drawer->edges, end, &reach, &found);
  if (reach == most)
    return false;
  Point way = point_unit(point_subtract(found, reach > 1 ? end : before));
  *beyond = point_add(found, point_scale(way, overshoot));
  return true;
}

static bool shows_piece(const Drawer *drawer, uint32_t pixel) {
  Rectangle place = drawer->piece->place;
  Point centre = pixel_centre(pixel, place.width);
  return piece_holds(drawer->piece, pixel) &&
         pieces_owner(drawer->pieces, place.left + (int)centre.x, place.top + (int)centre.y) ==
             drawer->number;
}

typedef struct {
  int x, y;     /* a corner */
  float length; /* of the whole stroke */
  float passed; /* of it, before this segment */
  bool has_tip[2];
  bool is_in_curve; /* the last step made a crack */
} Walk;

static bool add_crack(const Drawer *drawer, Walk *walk, Heading heading, Point from, Point to) {
  Rectangle place = drawer->piece->place;
  bool was_in_curve = walk->is_in_curve;
  walk->is_in_curve = false;
  if (walk->x < 1 || walk->y < 1 || walk->x >= place.width || walk->y >= place.height)
    return true;
  Crack crack = crack_from((uint32_t)walk->y * (uint32_t)place.width + (uint32_t)walk->x, heading,
                           place.width);
  if (!shows_piece(drawer, crack.pixels[LEFT]) || !shows_piece(drawer, crack.pixels[RIGHT]))
    return true;

  Point way = point_unit(point_subtract(to, from));
  float along = point_dot(point_subtract(crack.at, from), way);
  crack.at = point_add(from, point_scale(way, along));
  crack.cut = 1;
  float size = piece_size(drawer->piece);
  if (walk->has_tip[0])
    crack.cut *= edge_fading(walk->passed + along, walk->length / 2, size);
  if (walk->has_tip[1])
    crack.cut *= edge_fading(walk->length - walk->passed - along, walk->length / 2, size);
  crack.turning[LEFT] = crack.cut;

  Curves *edges = drawer->edges;
  if (!was_in_curve && !array_push(&edges->curves, (Curve){edges->cracks.count, .is_drawn = true}))
    return false;
  if (!array_push(&edges->cracks, crack))
    return false;
  edges->curves.items[edges->curves.count - 1].count++;
  walk->is_in_curve = true;
  return true;
}

/* A stretch of a segment, in shares of its length. It is empty if `first` is past `last`. */
typedef struct {
  double first, last;
} Span;

/* Keeps what lies from 0 to `size` along one axis, or just outside. */
static Span span_within(Span span, double from, double to, int size) {
  double low = -PIECE_MARGIN;
  double high = size + PIECE_MARGIN;
  if (from == to)
    return from < low || from > high ? (Span){1, 0} : span;
  double at_low = (low - from) / (to - from);
  double at_high = (high - from) / (to - from);
  return (Span){fmax(span.first, fmin(at_low, at_high)), fmin(span.last, fmax(at_low, at_high))};
}

/* In doubles, since a float of a million has no digits left for a part of a pixel. */
static Point point_at_share(Point from, Point to, double share) {
  return (Point){(float)((1 - share) * from.x + share * to.x),
                 (float)((1 - share) * from.y + share * to.y)};
}

/* Each step goes along the axis that keeps it nearer the line. */
static bool walk_line(const Drawer *drawer, Walk *walk, Point from, Point to) {
  walk->x = (int)lroundf(from.x);
  walk->y = (int)lroundf(from.y);
  int goal_x = (int)lroundf(to.x);
  int goal_y = (int)lroundf(to.y);

  Point across = point_leftward(point_subtract(to, from));
  while (walk->x != goal_x || walk->y != goal_y) {
    int dx = CLAMP(goal_x - walk->x, -1, 1);
    int dy = CLAMP(goal_y - walk->y, -1, 1);
    float off = point_dot(across, point_subtract((Point){(float)walk->x, (float)walk->y}, from));
    bool goes_across =
        !dy || (dx && fabsf(off + across.x * (float)dx) < fabsf(off + across.y * (float)dy));
    Heading sideways = dx > 0 ? EAST : WEST;
    Heading upright = dy > 0 ? SOUTH : NORTH;
    if (!add_crack(drawer, walk, goes_across ? sideways : upright, from, to))
      return false;
    if (goes_across)
      walk->x += dx;
    else
      walk->y += dy;
  }
  return true;
}

/* Only what crosses the piece's place is walked, since its ends may be very far off. */
static bool walk_segment(const Drawer *drawer, Walk *walk, Point from, Point to) {
  Span span = span_within((Span){0, 1}, from.x, to.x, drawer->piece->place.width);
  span = span_within(span, from.y, to.y, drawer->piece->place.height);
  float length = point_length(point_subtract(to, from));
  float passed = walk->passed;
  if (span.first <= span.last) {
    walk->passed += (float)span.first * length;
    if (!walk_line(drawer, walk, point_at_share(from, to, span.first),
                   point_at_share(from, to, span.last)))
      return false;
  }
  walk->passed = passed + length;
  return true;
}

/* The path has a spare point at each end, for snapping. */
static bool draw_edge(Drawer *drawer, Error *error) {
  Point *points = drawer->path.items;
  assert(points && drawer->path.count >= 3);
  size_t last = drawer->path.count - 1;
  float snap = snap_of(drawer->piece);

  Walk walk = {0};
  for (size_t i = 1; i <= last; i++)
    walk.length += point_length(point_subtract(points[i], points[i - 1]));
  if (point_length(point_subtract(points[0], points[last])) < MIN(snap, walk.length / 4)) {
    points[last] = points[0];
  } else {
    walk.has_tip[0] = !snap_end(drawer, points[1], points[2], &points[0]);
    walk.has_tip[1] = !snap_end(drawer, points[last - 1], points[last - 2], &points[last]);
  }

  size_t first_curve = drawer->edges->curves.count;
  walk.passed = -point_length(point_subtract(points[1], points[0]));
  for (size_t i = 1; i <= last; i++) {
    if (!walk_segment(drawer, &walk, points[i - 1], points[i]))
      return fail_memory(error);
  }
  for (size_t i = first_curve; i < drawer->edges->curves.count; i++) {
    if (!curve_smooth(drawer->edges, &drawer->edges->curves.items[i], stroke_sigma, error))
      return false;
  }
  return true;
}

static bool take_edge(Drawer *drawer, const BoxedStroke *boxed, Error *error) {
  float snap = snap_of(drawer->piece);
  if (!stroke_may_reach(boxed, drawer->piece->place, snap))
    return true;
  erase_near(drawer, boxed, snap / 2, snap / 4);

  const Stroke *stroke = boxed->stroke;
  ptrdiff_t count = (ptrdiff_t)stroke->points.count;
  drawer->path.count = 0;
  for (ptrdiff_t i = -1; i <= count; i++) {
    Point point = stroke->points.items[CLAMP(i, 0, count - 1)];
    if (!array_push(&drawer->path, point_subtract(point, origin_of(drawer->piece))))
      return fail_memory(error);
  }
  return draw_edge(drawer, error);
}

bool edges_take_strokes(Curves *edges, const Pieces *pieces, PieceNumber number,
                        const Curves *outline, Error *error) {
  Drawer drawer = {edges, pieces, number, &pieces->items.items[number - 1], outline};
  float softness = erasing_softness * piece_size(drawer.piece);
  bool ok = true;
  for (size_t i = 0; ok && i < pieces->strokes.count; i++) {
    const BoxedStroke *boxed = &pieces->strokes.items[i];
    if (boxed->stroke->kind == STROKE_EDGE)
      ok = take_edge(&drawer, boxed, error);
    else
      erase_near(&drawer, boxed, boxed->stroke->width / 2, softness);
  }
  free(drawer.path.items);
  return ok;
}
