/* Steps are followed along the cracks between pixels, smoothed, and ranked for simplifying as in
 * Douglas and Peucker, "Algorithms for the reduction of the number of points...", 1973. */
#include "form/surface/step_lines.h"

#include <stdlib.h>

/* The ways out of a pixel's corner. Opposite ways are two apart. */
enum { EAST, SOUTH, WEST, NORTH, WAYS };
static const int way_x[WAYS] = {1, 0, -1, 0};
static const int way_y[WAYS] = {0, 1, 0, -1};

enum {
  SMOOTHING_PASSES = 4, /* enough to level the stairs of pixels */
  MOST_LOPSIDED = 16,   /* a split leaves at least one part in this many, so recursion is shallow */
};

/* How far to the side a normal is read, in pixels: clear of the one that blends both sides. */
static const float clearance = 1.4F;
/* Breaks a tie between two pixels. */
static const float nudge = 0.05F;
/* A normal that is 4 degrees out is as bad as a line that is half a pixel out. */
static const double pixels_per_radian = 7;
/* Of a line, for each pixel of its length and each radian between its sides. */
static const double worth_per_jump = 0.25;

typedef struct {
  const Form *form;
  /* For each corner of a pixel, a bit for each way that a step runs. The low four are cleared as
   * they are traced, and the high four stay. */
  Plane ways;
  StepLines *out;
} Tracer;

static void join_corners(Plane *ways, int x, int y, int way) {
  enum { BOTH_HALVES = 1 | 1 << WAYS };
  plane_row(ways, y)[x] |= (uint8_t)(BOTH_HALVES << way);
  plane_row(ways, y + way_y[way])[x + way_x[way]] |= (uint8_t)(BOTH_HALVES << (way + 2) % WAYS);
}

/* A step to a pixel outside the silhouette is only the outline. */
static void find_ways(Tracer *tracer) {
  const Form *form = tracer->form;
  const Plane *coverage = &form->silhouette.coverage;
  for (int y = 0; y < form->height; y++) {
    for (int x = 0; x < form->width; x++) {
      int steps = plane_row(&form->steps, y)[x];
      if (!steps || !plane_at(coverage, x, y))
        continue;
      if ((steps & STEP_TO_RIGHT) && plane_at(coverage, x + 1, y))
        join_corners(&tracer->ways, x + 1, y, SOUTH);
      if ((steps & STEP_TO_BELOW) && plane_at(coverage, x, y + 1))
        join_corners(&tracer->ways, x, y + 1, EAST);
    }
  }
}

static int ways_at(const Tracer *tracer, int x, int y) {
  return __builtin_popcount((unsigned)plane_at(&tracer->ways, x, y) >> WAYS);
}

/* WAYS if none is left. */
static int untraced_way(const Tracer *tracer, int x, int y) {
  int way = 0;
  while (way < WAYS && !(plane_at(&tracer->ways, x, y) & 1 << way))
    way++;
  return way;
}

static bool touches_outline(const Form *form, int x, int y) {
  for (int i = 0; i < 4; i++)
    if (!plane_at(&form->silhouette.coverage, x - i % 2, y - i / 2))
      return true;
  return false;
}

static int pixel_of(float position, int size) {
  return CLAMP((int)position, 0, size - 1);
}

static Vec3 normal_beside(const Form *form, Point at, Point side) {
  Point clear = point_add(at, point_scale(side, clearance));
  return form_normal(form, pixel_of(clear.x, form->width), pixel_of(clear.y, form->height));
}

/* The ends stay where they are. */
static void smooth(StepNode *nodes, size_t last) {
  for (int pass = 0; pass < SMOOTHING_PASSES; pass++) {
    StepNode before = nodes[0];
    for (size_t i = 1; i < last; i++) {
      StepNode node = nodes[i];
      const StepNode *after = &nodes[i + 1];
      nodes[i].at = point_between(node.at, point_between(before.at, after->at, 0.5F), 0.5F);
      nodes[i].left = vec3_toward(node.left, vec3_toward(before.left, after->left, 0.5), 0.5);
      nodes[i].right = vec3_toward(node.right, vec3_toward(before.right, after->right, 0.5), 0.5);
      before = node;
    }
  }
}

static Point left_at(const StepNode *nodes, size_t last, size_t index) {
  enum { SPAN = 2 }; /* of nodes each way, to see past the stairs */
  Point from = nodes[index > SPAN ? index - SPAN : 0].at;
  Point to = nodes[MIN(index + SPAN, last)].at;
  return point_leftward(point_unit(point_subtract(to, from)));
}

static void read_sides(const Form *form, StepNode *nodes, size_t last) {
  for (size_t i = 0; i <= last; i++) {
    Point left = left_at(nodes, last, i);
    nodes[i].left = normal_beside(form, nodes[i].at, left);
    nodes[i].right = normal_beside(form, nodes[i].at, point_scale(left, -1));
  }

  /* Beside its very end may lie a third surface, or none. */
  size_t inset = MIN(2, last / 2);
  for (size_t i = 0; i < inset; i++) {
    nodes[i].left = nodes[inset].left;
    nodes[i].right = nodes[inset].right;
    nodes[last - i].left = nodes[last - inset].left;
    nodes[last - i].right = nodes[last - inset].right;
  }
}

static void choose_pixels(const Form *form, StepNode *nodes, size_t last) {
  for (size_t i = 0; i <= last; i++) {
    Point at = nodes[i].at;
    /* A corner that ends a line is shared, so every line must round it alike. */
    bool is_shared = (i == 0 || i == last) && at.x == floorf(at.x) && at.y == floorf(at.y);
    if (!is_shared)
      at = point_add(at, point_scale(left_at(nodes, last, i), nudge));
    nodes[i].column = pixel_of(at.x, form->width);
    nodes[i].row = pixel_of(at.y, form->height);
  }
}

/* How badly a straight side from `from` to `to` stands for a node between them. */
static double miss_of(const StepNode *node, const StepNode *from, const StepNode *to) {
  double part = (double)(node - from) / (double)(to - from);
  double left = vec3_length(vec3_subtract(node->left, vec3_toward(from->left, to->left, part)));
  double right = vec3_length(vec3_subtract(node->right, vec3_toward(from->right, to->right, part)));
  double distance = point_distance_to_segment(node->at, from->at, to->at);
  return MAX(distance, pixels_per_radian * MAX(left, right));
}

static void rank_between(StepNode *from, StepNode *to, float most_worth) {
  if (to - from < 2)
    return;

  ptrdiff_t least = (to - from) / MOST_LOPSIDED;
  StepNode *best = from + (to - from) / 2;
  double best_merit = 0;
  double worst_miss = 0;
  for (StepNode *node = from + 1; node < to; node++) {
    double miss = miss_of(node, from, to);
    worst_miss = MAX(worst_miss, miss);

    /* A mesh's points land on pixels, so a node near the middle of one keeps the line truest. */
    Point middle = {(float)node->column + 0.5F, (float)node->row + 0.5F};
    double merit = miss / (1 + point_length(point_subtract(node->at, middle)) / (1 + miss));
    if (merit > best_merit && node - from >= least && to - node >= least) {
      best = node;
      best_merit = merit;
    }
  }

  best->worth = MIN((float)worst_miss, most_worth);
  rank_between(from, best, best->worth);
  rank_between(best, to, best->worth);
}

static void finish_line(const Form *form, StepNode *nodes, size_t last) {
  /* The places must be smooth before the sides are read, and then the normals are smoothed too. */
  smooth(nodes, last);
  read_sides(form, nodes, last);
  smooth(nodes, last);
  choose_pixels(form, nodes, last);

  double jumps = 0;
  for (size_t i = 0; i <= last; i++)
    jumps += vec3_length(vec3_subtract(nodes[i].left, nodes[i].right));
  nodes[0].worth = (float)(jumps * worth_per_jump);
  nodes[last].worth = nodes[0].worth;
  rank_between(&nodes[0], &nodes[last], nodes[0].worth);
}

/* A free end needs no node of its own, but a junction or the seam of a loop does. */
static bool add_end(Tracer *tracer, int x, int y) {
  if (ways_at(tracer, x, y) == 1)
    return true;
  return array_push(&tracer->out->nodes, (StepNode){{(float)x, (float)y}});
}

/* Follows the step from a corner until it ends, meets others, or comes round again. */
static bool trace_line(Tracer *tracer, int x, int y) {
  StepLines *out = tracer->out;
  size_t first = out->nodes.count;
  bool starts_on_outline = touches_outline(tracer->form, x, y);
  if (!add_end(tracer, x, y))
    return false;

  int way = untraced_way(tracer, x, y);
  while (way < WAYS) {
    Point middle = {(float)(2 * x + way_x[way]) / 2, (float)(2 * y + way_y[way]) / 2};
    if (!array_push(&out->nodes, (StepNode){middle}))
      return false;

    plane_row(&tracer->ways, y)[x] &= (uint8_t) ~(1 << way);
    x += way_x[way];
    y += way_y[way];
    plane_row(&tracer->ways, y)[x] &= (uint8_t) ~(1 << (way + 2) % WAYS);
    way = ways_at(tracer, x, y) == 2 ? untraced_way(tracer, x, y) : WAYS;
  }
  if (!add_end(tracer, x, y))
    return false;

  size_t last = out->nodes.count - 1;
  out->nodes.items[first].is_on_outline = starts_on_outline;
  out->nodes.items[last].is_on_outline = touches_outline(tracer->form, x, y);
  finish_line(tracer->form, &out->nodes.items[first], last - first);
  return array_push(&out->lines, (StepLine){first, last});
}

static bool trace_lines(Tracer *tracer, bool takes_loops) {
  for (int y = 0; y < tracer->ways.height; y++) {
    for (int x = 0; x < tracer->ways.width; x++) {
      if (!plane_row(&tracer->ways, y)[x] || (!takes_loops && ways_at(tracer, x, y) == 2))
        continue;
      while (untraced_way(tracer, x, y) < WAYS)
        if (!trace_line(tracer, x, y))
          return false;
    }
  }
  return true;
}

bool step_lines_trace(StepLines *lines, const Form *form, Error *error) {
  *lines = (StepLines){0};
  if (!form->steps.values)
    return true;

  Tracer tracer = {form, .out = lines};
  if (!plane_make(&tracer.ways, form->width + 1, form->height + 1, error))
    return false;
  find_ways(&tracer);

  /* Once the lines with ends are gone, only loops are left. */
  bool ok = trace_lines(&tracer, false);
  if (ok)
    ok = trace_lines(&tracer, true);
  free(tracer.ways.values);
  return ok || fail_memory(error);
}

void step_lines_free(StepLines *lines) {
  free(lines->nodes.items);
  free(lines->lines.items);
  *lines = (StepLines){0};
}
