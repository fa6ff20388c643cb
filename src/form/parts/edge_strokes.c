/* Walks a stroke from corner to corner of the pixels, so that it parts them with no leak. */
#include "form/parts/edge_strokes.h"

#include "form/parts/edge_judge.h"

#include <stdlib.h>

/* In sizes of the piece. A hand is not exact: an end this near an edge is meant to meet it. */
static const float snap_reach = 0.03F;
static const float least_snap = 3;
static const float erasing_softness =
    0.03F; /* what is left of an erased edge must not end in a pit */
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

static float distance_to_line(const Point *points, size_t count, Point point) {
  float nearest = point_length(point_subtract(point, points[0]));
  for (size_t i = 1; i < count; i++)
    nearest = MIN(nearest, point_distance_to_segment(point, points[i - 1], points[i]));
  return nearest;
}

float strokes_erasure(const Corrections *corrections, Point point, float size) {
  float erasure = 0;
  ARRAY_EACH (stroke, &corrections->strokes) {
    if (stroke->kind != STROKE_ERASE)
      continue;
    float distance = distance_to_line(stroke->points.items, stroke->points.count, point);
    erasure = MAX(erasure, ramp(distance - stroke->width / 2, erasing_softness * size, 0));
  }
  return erasure;
}

static void erase_near(const Drawer *drawer, float radius, float softness) {
  ARRAY_EACH (crack, &drawer->edges->cracks) {
    if (crack->cut <= 0)
      continue;
    float kept = ramp(distance_to_line(drawer->path.items, drawer->path.count, crack->at), radius,
                      radius + softness);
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

  float most = MAX(snap_reach * piece_size(drawer->piece), least_snap);
  float reach = most;
  Point found = end;
  seek_edge(drawer->outline, end, &reach, &found);
  seek_edge(drawer->edges, end, &reach, &found);
  if (reach == most)
    return false;
  Point way = point_unit(point_subtract(found, reach > 1 ? end : before));
  *beyond = point_add(found, point_scale(way, 1.5F));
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

static bool passes_by(Rectangle place, Point from, Point to) {
  return MAX(from.x, to.x) < 0 || MAX(from.y, to.y) < 0 || MIN(from.x, to.x) > (float)place.width ||
         MIN(from.y, to.y) > (float)place.height;
}

/* Each step goes along the axis that keeps it nearer the segment. */
static bool walk_segment(const Drawer *drawer, Walk *walk, Point from, Point to) {
  int goal_x = (int)lroundf(to.x);
  int goal_y = (int)lroundf(to.y);
  if (passes_by(drawer->piece->place, from, to)) {
    walk->x = goal_x;
    walk->y = goal_y;
    walk->is_in_curve = false;
  }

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
  walk->passed += point_length(point_subtract(to, from));
  return true;
}

/* The path has a spare point at each end, for snapping. */
static bool draw_edge(Drawer *drawer, Error *error) {
  Point *points = drawer->path.items;
  size_t last = drawer->path.count - 1;
  float snap = MAX(snap_reach * piece_size(drawer->piece), least_snap);
  erase_near(drawer, snap / 2, snap / 4);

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
  walk.x = (int)lroundf(points[0].x);
  walk.y = (int)lroundf(points[0].y);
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

static bool take_stroke(Drawer *drawer, const Stroke *stroke, Error *error) {
  Point origin = {(float)drawer->piece->place.left, (float)drawer->piece->place.top};
  ptrdiff_t count = (ptrdiff_t)stroke->points.count;
  drawer->path.count = 0;
  for (ptrdiff_t i = -1; i <= count; i++) {
    if (!array_push(&drawer->path,
                    point_subtract(stroke->points.items[CLAMP(i, 0, count - 1)], origin)))
      return fail_memory(error);
  }

  if (stroke->kind == STROKE_EDGE)
    return draw_edge(drawer, error);
  erase_near(drawer, stroke->width / 2, erasing_softness * piece_size(drawer->piece));
  return true;
}

bool edges_take_strokes(Curves *edges, const Pieces *pieces, PieceNumber number,
                        const Curves *outline, const Corrections *corrections, Error *error) {
  Drawer drawer = {edges, pieces, number, &pieces->items.items[number - 1], outline};
  bool ok = true;
  for (size_t i = 0; ok && i < corrections->strokes.count; i++) {
    const Stroke *stroke = &corrections->strokes.items[i];
    if (stroke->kind == STROKE_EDGE || stroke->kind == STROKE_ERASE)
      ok = take_stroke(&drawer, stroke, error);
  }
  free(drawer.path.items);
  return ok;
}
