/* The surface-area heuristic, over bins along each axis. */
#include "geometry/scene/nodes.h"

enum { BINS = 16 };

typedef struct {
  Box bounds;
  size_t count;
} Bin;

static double along(Vec3 v, int axis) {
  return axis == 0 ? v.x : axis == 1 ? v.y : v.z;
}

static int bin_of(const SceneNode *node, Box centres, int axis) {
  double low = along(centres.low, axis);
  double high = along(centres.high, axis);
  double place =
      BINS * (along(box_centre(node->bounds), axis) / 2 - low / 2) / (high / 2 - low / 2);
  return place > 0 ? (int)MIN(place, BINS - 1) : 0;
}

/* The chance that a ray meets the box, times what it then costs. The last term ranks boxes that are
 * only a line. */
static double cost_of(Bin bin) {
  Vec3 size = vec3_subtract(bin.bounds.high, bin.bounds.low);
  return (double)bin.count *
         (size.x * size.y + size.y * size.z + size.z * size.x + 1e-9 * vec3_dot(size, size));
}

static Bin joined(Bin a, Bin b) {
  return (Bin){box_union(a.bounds, b.bounds), a.count + b.count};
}

size_t split_by_area(SceneNode **nodes, size_t count) {
  Box centres = box_empty();
  for (size_t i = 0; i < count; i++)
    centres = box_with(centres, box_centre(nodes[i]->bounds));
  Bin bins[3][BINS];
  for (int i = 0; i < 3 * BINS; i++)
    bins[i / BINS][i % BINS] = (Bin){box_empty()};
  for (size_t i = 0; i < count; i++)
    for (int axis = 0; axis < 3; axis++) {
      Bin *bin = &bins[axis][bin_of(nodes[i], centres, axis)];
      *bin = joined(*bin, (Bin){nodes[i]->bounds, 1});
    }
  double least = INFINITY;
  int best_axis = 0;
  int best_bin = 0;
  for (int axis = 0; axis < 3; axis++) {
    Bin *row = bins[axis];
    Bin below[BINS] = {{box_empty()}};
    Bin above = {box_empty()};
    for (int i = 1; i < BINS; i++)
      below[i] = joined(below[i - 1], row[i - 1]);
    for (int i = BINS - 1; i > 0; i--) {
      above = joined(above, row[i]);
      /* A very lopsided split would let the hierarchy grow as deep as the list is long. */
      if (MIN(above.count, below[i].count) <= count / 64 ||
          !(cost_of(above) + cost_of(below[i]) < least))
        continue;
      least = cost_of(above) + cost_of(below[i]), best_axis = axis, best_bin = i;
    }
  }
  if (!best_bin)
    return count / 2;
  size_t first = 0;
  for (size_t i = 0; i < count; i++) {
    SceneNode *node = nodes[i];
    if (bin_of(node, centres, best_axis) >= best_bin)
      continue;
    nodes[i] = nodes[first];
    nodes[first++] = node;
  }
  return first;
}
