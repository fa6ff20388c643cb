/* The surface-area heuristic, over bins along each axis. */
#include "geometry/scene/nodes.h"

#include <assert.h>

enum {
  BINS = 16,
  /* Each side of a split gets more than one in so many of the nodes. A more lopsided split would
   * let the hierarchy grow as deep as the list is long. */
  MOST_LOPSIDED = 64
};

/* The weight of a box's length in its cost: just enough to rank boxes that are only a line. */
static const double LENGTH_WEIGHT = 1e-9;

typedef struct {
  Box bounds;
  size_t count;
} Bin;

typedef struct {
  double cost;
  int axis;
  int bin; /* the first of the second group; 0 if there is no split */
} Split;

static double along(Vec3 vector, int axis) {
  if (axis == 0)
    return vector.x;
  return axis == 1 ? vector.y : vector.z;
}

static int bin_of(const SceneNode *node, Box centres, int axis) {
  double low = along(centres.low, axis);
  double high = along(centres.high, axis);
  double centre = along(box_centre(node->bounds), axis);
  /* The halves keep the differences finite. */
  double place = BINS * (centre / 2 - low / 2) / (high / 2 - low / 2);
  return place > 0 ? (int)MIN(place, BINS - 1) : 0;
}

/* The chance that a ray meets the box, times what it then costs. */
static double cost_of(Bin bin) {
  Vec3 size = vec3_subtract(bin.bounds.high, bin.bounds.low);
  double area = size.x * size.y + size.y * size.z + size.z * size.x;
  return (double)bin.count * (area + LENGTH_WEIGHT * vec3_dot(size, size));
}

static Bin joined(Bin a, Bin b) {
  return (Bin){box_union(a.bounds, b.bounds), a.count + b.count};
}

static void fill_bins(Bin bins[3][BINS], SceneNode *const *nodes, size_t count, Box centres) {
  for (int axis = 0; axis < 3; axis++)
    for (int i = 0; i < BINS; i++)
      bins[axis][i] = (Bin){box_empty()};

  for (size_t i = 0; i < count; i++)
    for (int axis = 0; axis < 3; axis++) {
      Bin *bin = &bins[axis][bin_of(nodes[i], centres, axis)];
      *bin = joined(*bin, (Bin){nodes[i]->bounds, 1});
    }
}

static void try_splits(const Bin bins[BINS], int axis, size_t count, Split *best) {
  Bin below[BINS] = {{box_empty()}};
  for (int i = 1; i < BINS; i++)
    below[i] = joined(below[i - 1], bins[i - 1]);

  Bin above = {box_empty()};
  for (int i = BINS - 1; i > 0; i--) {
    above = joined(above, bins[i]);
    if (MIN(above.count, below[i].count) <= count / MOST_LOPSIDED)
      continue;
    double cost = cost_of(above) + cost_of(below[i]);
    if (cost < best->cost)
      *best = (Split){cost, axis, i};
  }
}

/* Wald, "On fast Construction of SAH-based Bounding Volume Hierarchies", 2007. */
size_t split_by_area(SceneNode **nodes, size_t count) {
  assert(count >= 2);

  Box centres = box_empty();
  for (size_t i = 0; i < count; i++)
    centres = box_with(centres, box_centre(nodes[i]->bounds));
  Bin bins[3][BINS];
  fill_bins(bins, nodes, count, centres);

  Split best = {.cost = INFINITY};
  for (int axis = 0; axis < 3; axis++)
    try_splits(bins[axis], axis, count, &best);
  if (!best.bin)
    return count / 2;

  size_t first = 0;
  for (size_t i = 0; i < count; i++) {
    SceneNode *node = nodes[i];
    if (bin_of(node, centres, best.axis) >= best.bin)
      continue;
    nodes[i] = nodes[first];
    nodes[first++] = node;
  }
  assert(first > 0 && first < count);
  return first;
}
