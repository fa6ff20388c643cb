#include "geometry/scene/intersect.h"

/* Where the ray is within the box: from x to y, or nowhere if x is the larger. */
static Vec3 stretch_within(Box box, Ray ray, double slack) {
  const double low[3] = {box.low.x, box.low.y, box.low.z};
  const double high[3] = {box.high.x, box.high.y, box.high.z};
  const double from[3] = {ray.origin.x, ray.origin.y, ray.origin.z};
  const double along[3] = {ray.direction.x, ray.direction.y, ray.direction.z};
  Vec3 stretch = {-INFINITY, INFINITY};
  for (int i = 0; i < 3; i++) {
    double margin = slack * (fabs(low[i]) + fabs(high[i]) + fabs(from[i]));
    double before = low[i] - margin - from[i];
    double after = high[i] + margin - from[i];
    if (along[i] == 0 && (before > 0 || after < 0))
      return (Vec3){INFINITY, -INFINITY};
    if (along[i] == 0)
      continue;
    stretch.x = MAX(stretch.x, (along[i] > 0 ? before : after) / along[i]);
    stretch.y = MIN(stretch.y, (along[i] > 0 ? after : before) / along[i]);
  }
  return stretch;
}

/* Two triangles work out the same number for the edge that they share, with opposite signs, so no
 * ray slips between them. */
static bool hits_triangle(const SceneNode *triangle, Ray ray, Hit *hit) {
  Vec3 corners[3];
  Vec3 from[3];
  strip_triangle(triangle, 0, corners);
  for (int i = 0; i < 3; i++)
    from[i] = vec3_subtract(corners[i], ray.origin);
  bool any_negative = false, any_positive = false;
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
  double limit = nearest->primitive ? nearest->t : ray.max;
  Hit hit = {node, instance};
  /* Rounding must never make a ray miss a box whose contents it hits. */
  Vec3 stretch = stretch_within(node->bounds, ray, node->kind == NODE_PROCEDURAL ? 0 : 1e-12);
  if (MAX(stretch.x, ray.min) > MIN(stretch.y, limit))
    return;
  if (node->kind == NODE_BOX) {
    for (size_t i = 0; i < node->count; i++)
      search(node->children[i], ray, instance, nearest);
  } else if (node->kind == NODE_INSTANCE) {
    const Matrix *matrix = &node->instance->to_object;
    Ray inner = {matrix_move(matrix, ray.origin), matrix_turn(matrix, ray.direction), ray.min,
                 ray.max};
    if (node->instance->mask)
      search(node->children[0], inner, node->instance, nearest);
  } else {
    hit.t = MAX(stretch.x, ray.min), hit.is_front = stretch.x >= ray.min;
    bool is_hit = node->kind == NODE_PROCEDURAL || hits_triangle(node, ray, &hit);
    if (is_hit && hit.t >= ray.min && (nearest->primitive ? hit.t < limit : hit.t <= limit))
      *nearest = hit;
  }
}

Hit nearest_hit(const SceneNode *root, Ray ray) {
  Hit nearest = {0};
  search(root, ray, NULL, &nearest);
  return nearest;
}
