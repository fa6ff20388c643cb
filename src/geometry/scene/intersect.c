/* A depth-first search, with slab tests for boxes and edge tests for triangles. */
#include "geometry/scene/intersect.h"

#include <assert.h>

/* Bounds grow by this share of the coordinates' size, so that rounding never makes a ray miss a box
 * whose contents it hits. */
static const double BOUNDS_SLACK = 1e-12;

/* Values of a ray's t. It is empty if `enter` is the larger. */
typedef struct {
  double enter, leave;
} Interval;

static Interval interval_within(Box box, Ray ray, double slack) {
  const double low[3] = {box.low.x, box.low.y, box.low.z};
  const double high[3] = {box.high.x, box.high.y, box.high.z};
  const double from[3] = {ray.origin.x, ray.origin.y, ray.origin.z};
  const double along[3] = {ray.direction.x, ray.direction.y, ray.direction.z};

  Interval inside = {-INFINITY, INFINITY};
  for (int i = 0; i < 3; i++) {
    double margin = slack * (fabs(low[i]) + fabs(high[i]) + fabs(from[i]));
    double before = low[i] - margin - from[i];
    double after = high[i] + margin - from[i];
    if (along[i] == 0) {
      if (before > 0 || after < 0)
        return (Interval){INFINITY, -INFINITY};
      continue;
    }

    double enter = (along[i] > 0 ? before : after) / along[i];
    double leave = (along[i] > 0 ? after : before) / along[i];
    inside.enter = MAX(inside.enter, enter);
    inside.leave = MIN(inside.leave, leave);
  }
  return inside;
}

/* Two triangles work out the same number for the edge that they share, with opposite signs, so no
 * ray passes between them. */
static bool hits_triangle(const SceneNode *triangle, Ray ray, Hit *hit) {
  assert(triangle->count == 3);

  Vec3 corners[3];
  Vec3 from[3];
  strip_triangle(triangle, 0, corners);
  for (int i = 0; i < 3; i++)
    from[i] = vec3_subtract(corners[i], ray.origin);

  bool any_negative = false;
  bool any_positive = false;
  for (int i = 0; i < 3; i++) {
    double side = vec3_dot(ray.direction, vec3_cross(from[i], from[(i + 1) % 3]));
    any_negative |= side < 0;
    any_positive |= side > 0;
  }

  Vec3 normal =
      vec3_cross(vec3_subtract(corners[1], corners[0]), vec3_subtract(corners[2], corners[0]));
  double facing = vec3_dot(normal, ray.direction);
  hit->t = vec3_dot(normal, from[0]) / facing;
  hit->is_front = facing < 0;
  return any_negative != any_positive && facing != 0;
}

static void search(const SceneNode *node, Ray ray, const Instance *instance, Hit *nearest) {
  if (!node->is_solid)
    return;

  /* A procedural primitive is hit where its bounds are, so they must be exact. */
  double slack = node->kind == NODE_PROCEDURAL ? 0 : BOUNDS_SLACK;
  Interval inside = interval_within(node->bounds, ray, slack);
  double start = MAX(inside.enter, ray.min);
  double limit = nearest->primitive ? nearest->t : ray.max;
  if (start > MIN(inside.leave, limit))
    return;

  if (node->kind == NODE_BOX) {
    for (size_t i = 0; i < node->count; i++)
      search(node->children[i], ray, instance, nearest);
    return;
  }

  if (node->kind == NODE_INSTANCE) {
    const Matrix *matrix = &node->instance->to_object;
    Ray inner = {matrix_move(matrix, ray.origin), matrix_turn(matrix, ray.direction), ray.min,
                 ray.max};
    if (node->instance->mask)
      search(node->children[0], inner, node->instance, nearest);
    return;
  }

  Hit hit = {node, instance, .t = start, .is_front = inside.enter >= ray.min};
  if (node->kind == NODE_STRIP && !hits_triangle(node, ray, &hit))
    return;
  bool is_nearest = nearest->primitive ? hit.t < limit : hit.t <= limit;
  if (hit.t >= ray.min && is_nearest)
    *nearest = hit;
}

Hit nearest_hit(const SceneNode *root, Ray ray) {
  Hit nearest = {0};
  search(root, ray, NULL, &nearest);
  return nearest;
}
