/* Relief is a profile over the distance to a stroke. The plain distance folds inside each corner,
 * which would show as facets, so it is taken from the integral of 1/r^5 along the stroke instead.
 * That is the same beside a straight line, and smooth everywhere off the line. See Peng,
 * Kristjansson and Zorin, "Interactive modeling of topologically complex geometric detail", 2004.
 */
#include "form/surface/relief_strokes.h"

#include <assert.h>
#include <stdlib.h>

/* Only the tiles near a stroke are visited, each with the segments near it. */
enum { TILE = 16 };

/* These are in widths of the stroke. */
static const double crease_depth = 0.2;  /* its walls meet at 50 degrees from level */
static const double crest_height = 0.25; /* a ridge's flanks meet at 45 */
static const double taper_length = 1.5;
static const double reach = 0.9;          /* a segment further off than this hardly counts */
static const double slight_bend = 0.005;  /* a point that bends the line less is left out, */
static const double close_spacing = 0.25; /* if it is this close to the one before */

/* These are in pixels. */
static const double narrowest = 2;   /* anything finer would fall between the samples */
static const double closing_gap = 1; /* between the ends of a closed stroke */
static const double tallest = 1e6;   /* keeps any strength within a float */
static const double hair = 1e-4;     /* keeps the integral finite on the line itself */

typedef struct {
  Point from, to;
  double start, length; /* along the stroke */
} Segment;

/* A segment that is near a tile. */
typedef struct {
  int row, column;
  size_t segment;
} Visit;

typedef struct {
  StrokeKind kind;
  double width, height, length;
  double taper; /* its length; 0 if there is none */
  bool is_closed;
  ARRAY(Segment) segments; /* only a lone one may have no length */
  ARRAY(Visit) visits;
} Relief;

static double distance_between(Point a, Point b) {
  return hypot((double)a.x - b.x, (double)a.y - b.y);
}

static bool add_segment(Relief *relief, Point from, Point to) {
  Segment segment = {from, to, relief->length, distance_between(from, to)};
  relief->length += segment.length;
  return array_push(&relief->segments, segment);
}

/* Thins out crowded points, so that a pixel has few segments near it. */
static bool find_segments(Relief *relief, const Stroke *stroke) {
  const Point *points = stroke->points.items;
  size_t last = stroke->points.count - 1;
  Point from = points[0];
  for (size_t i = 1; i <= last; i++) {
    double spacing = distance_between(from, points[i]);
    if (spacing == 0)
      continue;
    if (i < last && spacing < close_spacing * relief->width &&
        point_distance_to_segment(points[i], from, points[i + 1]) < slight_bend * relief->width)
      continue;

    if (!add_segment(relief, from, points[i]))
      return false;
    from = points[i];
  }
  if (!relief->segments.count)
    return add_segment(relief, from, from);

  double gap = distance_between(from, points[0]);
  relief->is_closed =
      relief->segments.count > 2 && gap <= closing_gap && relief->length > relief->width;
  if (relief->is_closed && gap > 0)
    return add_segment(relief, from, points[0]);
  return true;
}

static int tile_of(double position, int size) {
  return (int)CLAMP(position, 0, size - 1) / TILE;
}

static bool list_visits(Relief *relief, size_t index, const Form *form) {
  Point from = relief->segments.items[index].from;
  Point to = relief->segments.items[index].to;
  double margin = reach * relief->width;
  double top = MIN(from.y, to.y) - margin;
  double bottom = MAX(from.y, to.y) + margin;
  if (bottom < 0 || top > form->height)
    return true;

  double fall = (double)to.y - from.y;
  double run = (double)to.x - from.x;
  for (int row = tile_of(top, form->height); row <= tile_of(bottom, form->height); row++) {
    /* The stretch of the segment that is within reach of this row of tiles. */
    double enters = fall != 0 ? (row * TILE - margin - from.y) / fall : 0;
    double leaves = fall != 0 ? ((row + 1) * TILE + margin - from.y) / fall : 1;
    double first_x = from.x + run * CLAMP(enters, 0, 1);
    double last_x = from.x + run * CLAMP(leaves, 0, 1);
    double left = MIN(first_x, last_x) - margin;
    double right = MAX(first_x, last_x) + margin;
    if (right < 0 || left > form->width)
      continue;

    for (int column = tile_of(left, form->width); column <= tile_of(right, form->width); column++)
      if (!array_push(&relief->visits, (Visit){row, column, index}))
        return false;
  }
  return true;
}

static bool share_tile(const Visit *a, const Visit *b) {
  return a->row == b->row && a->column == b->column;
}

static int compare_visits(const void *first, const void *second) {
  const Visit *a = first;
  const Visit *b = second;
  if (a->row != b->row)
    return a->row - b->row;
  if (a->column != b->column)
    return a->column - b->column;
  return (a->segment > b->segment) - (a->segment < b->segment);
}

/* The integral of 1/r^5 along a whole line, from the square of the distance to it. */
static double line_integral(double squared) {
  return 4 / (3 * squared * squared);
}

/* The same along the part of the line that is more than `beyond` past its nearest point. */
static double tail_integral(double squared, double beyond) {
  double r = sqrt(squared + beyond * beyond);
  return (2 * r + beyond) / (3 * r * r * r * (r + beyond) * (r + beyond));
}

/* Also gives how far along the stroke the segment's nearest point is. */
static double segment_integral(const Segment *segment, Point at, double *position) {
  *position = segment->start;
  if (segment->length == 0)
    return 0;

  double unit_x = ((double)segment->to.x - segment->from.x) / segment->length;
  double unit_y = ((double)segment->to.y - segment->from.y) / segment->length;
  double x = (double)at.x - segment->from.x;
  double y = (double)at.y - segment->from.y;
  double along = x * unit_x + y * unit_y;
  double across = x * unit_y - y * unit_x;
  *position += CLAMP(along, 0, segment->length);

  double squared = across * across + hair * hair;
  double past_start = tail_integral(squared, fabs(along));
  double past_end = tail_integral(squared, fabs(segment->length - along));
  if (along < 0 || along > segment->length)
    return fabs(past_start - past_end);
  return line_integral(squared) - past_start - past_end;
}

/* Each end of a bump stands for the half line that is missing there, which rounds it off. */
static double end_integral(Point end, Point at) {
  double distance = distance_between(end, at);
  return line_integral(distance * distance + hair * hair) / 2;
}

static double taper_at(const Relief *relief, double position) {
  if (relief->taper == 0)
    return 1;
  double part = MIN(1, MIN(position, relief->length - position) / relief->taper);
  return part * part * (3 - 2 * part);
}

/* `out` runs from 0 on the line to 1 at the stroke's side, where every profile is level. */
static double profile(StrokeKind kind, double out) {
  double in = 1 - out;
  if (kind == STROKE_CREASE)
    return -crease_depth * in * in * in;
  if (kind == STROKE_RIDGE)
    return crest_height * in * in;
  return crest_height * (1 - out * out) * (1 - out * out);
}

static double height_at(const Relief *relief, const Visit *visits, size_t count, Point at) {
  const Segment *segments = relief->segments.items;
  double sum = 0;
  double tapered = 0;
  for (size_t i = 0; i < count; i++) {
    double position;
    double integral = segment_integral(&segments[visits[i].segment], at, &position);
    sum += integral;
    tapered += integral * taper_at(relief, position);
  }
  if (relief->kind == STROKE_BUMP && !relief->is_closed) {
    sum += end_integral(segments[0].from, at);
    sum += end_integral(segments[relief->segments.count - 1].to, at);
    tapered = sum;
  }

  double at_side = line_integral(relief->width * relief->width / 4);
  if (sum <= at_side)
    return 0;
  return relief->height * profile(relief->kind, sqrt(sqrt(at_side / sum))) * tapered / sum;
}

/* `above` and `below` each hold the relief at two corners of the pixel. The slope between them is
 * its mean over the pixel, which anti-aliases a sharp line. */
static void raise_pixel(Form *form, size_t index, const double *above, const double *below) {
  double rise = (above[0] + above[1] + below[0] + below[1]) / 4;
  if (rise == 0)
    return;
  if (form->heights)
    form->heights[index] = (float)MAX(0, form->heights[index] + rise);

  double rightward = (above[1] + below[1] - above[0] - below[0]) / 2;
  double upward = (above[0] + above[1] - below[0] - below[1]) / 2;
  Vec3 normal = normal_unpack(form->normals[index]);
  normal.x -= normal.z * rightward;
  normal.y -= normal.z * upward;
  form->normals[index] = normal_pack(vec3_unit(normal));
  /* The sides of a split pixel are now out of date. */
  if (form->splits)
    form->split_shares.values[index] = 0;
}

static void raise_tile(Form *form, const Relief *relief, const Visit *visits, size_t count) {
  int left = visits->column * TILE;
  int top = visits->row * TILE;
  double corners[TILE + 1][TILE + 1];
  for (int y = 0; y <= TILE; y++)
    for (int x = 0; x <= TILE; x++)
      corners[y][x] =
          height_at(relief, visits, count, (Point){(float)(left + x), (float)(top + y)});

  for (int y = 0; y < TILE; y++)
    for (int x = 0; x < TILE; x++)
      if (plane_at(&form->silhouette.coverage, left + x, top + y))
        raise_pixel(form, form_index(form, left + x, top + y), &corners[y][x], &corners[y + 1][x]);
}

static bool apply_stroke(Form *form, const Stroke *stroke, Relief *relief) {
  assert(stroke->points.count > 0 && stroke->width > 0);
  relief->kind = stroke->kind;
  relief->width = MAX(stroke->width, narrowest);
  relief->height = CLAMP((double)stroke->width * stroke->strength, -tallest, tallest);
  if (!find_segments(relief, stroke))
    return false;

  /* A stroke too short for both its tapers is lower too, or it would be a pit or a spike. */
  if (stroke->kind != STROKE_BUMP && !relief->is_closed) {
    relief->taper = MIN(taper_length * relief->width, relief->length / 2);
    relief->height *= relief->taper / (taper_length * relief->width);
  }

  for (size_t i = 0; i < relief->segments.count; i++)
    if (!list_visits(relief, i, form))
      return false;
  if (!relief->visits.count)
    return true;

  Visit *visits = relief->visits.items;
  qsort(visits, relief->visits.count, sizeof *visits, compare_visits);
  size_t first = 0;
  for (size_t end = 1; end <= relief->visits.count; end++) {
    if (end < relief->visits.count && share_tile(&visits[first], &visits[end]))
      continue;
    raise_tile(form, relief, &visits[first], end - first);
    first = end;
  }
  return true;
}

bool form_apply_relief(Form *form, const Corrections *corrections, Error *error) {
  ARRAY_EACH (stroke, &corrections->strokes) {
    if (stroke->kind != STROKE_CREASE && stroke->kind != STROKE_RIDGE &&
        stroke->kind != STROKE_BUMP)
      continue;

    Relief relief = {0};
    bool ok = apply_stroke(form, stroke, &relief);
    free(relief.segments.items);
    free(relief.visits.items);
    if (!ok)
      return fail_memory(error);
  }
  return true;
}
