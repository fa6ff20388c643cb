#include "geometry/scene/visible_shapes.h"

#include <stdlib.h>

size_t figure_point(const Figure *figure, size_t part, int corner) {
  if (figure->indices)
    return figure->indices[part * figure->corners + corner];
  if (figure->corners == 3)
    return part + (corner < 2 ? corner ^ part % 2 : 2);
  /* A strip's outline: its first edge, and then two from each further vertex. */
  return corner ? (part + 3) / 2 : part ? part / 2 : 0;
}

typedef struct {
  const FigureVisitor *visitor;
  ARRAY(Vec3) points;
  Error *error;
} Walk;

static Figure box_figure(Box box, bool is_filled, const Matrix *matrix, Vec3 *points) {
  static const uint8_t edges[] = {0, 1, 2, 3, 4, 5, 6, 7, 0, 2, 1, 3,
                                  4, 6, 5, 7, 0, 4, 1, 5, 2, 6, 3, 7};
  static const uint8_t faces[] = {0, 4, 6, 2, 1, 3, 7, 5, 0, 1, 5, 4,
                                  2, 6, 7, 3, 0, 2, 3, 1, 4, 5, 7, 6};
  for (int i = 0; i < 8; i++)
    points[i] = matrix_move(matrix, box_corner(box, i));
  return (Figure){
      "box", 0, points, 8, is_filled ? 4 : 2, is_filled ? 6 : 12, is_filled ? faces : edges};
}

/* Four barbs, each a twentieth of its length, lean back from the tip at 45 degrees. */
static Figure ray_figure(const SceneNode *ray, const Matrix *matrix, Vec3 *points) {
  static const uint8_t lines[] = {0, 1, 1, 2, 1, 3, 1, 4, 1, 5};
  points[0] = matrix_move(matrix, ray_point(ray, ray->points[2].x));
  points[1] = matrix_move(matrix, ray_point(ray, ray->points[2].y));
  Vec3 back = vec3_scale(vec3_subtract(points[0], points[1]), 0.05 * M_SQRT1_2);
  Vec3 along = vec3_unit(back);
  Vec3 side =
      vec3_unit(vec3_cross(along, fabs(along.y) < 1 - 1e-9 ? (Vec3){0, 1, 0} : (Vec3){1, 0, 0}));
  for (int i = 0; i < 4; i++)
    points[2 + i] =
        vec3_combine(1, vec3_add(points[1], back), i % 2 ? -vec3_length(back) : vec3_length(back),
                     i < 2 ? side : vec3_cross(side, along));
  return (Figure){"ray", 0, points, ray->is_headless ? 2 : 6, 2, ray->is_headless ? 1 : 5, lines};
}

static Figure point_figure(Vec3 middle, double reach, Vec3 *points) {
  static const uint8_t lines[] = {0, 1, 2, 3, 4, 5};
  for (int i = 0; i < 6; i++)
    points[i] =
        vec3_combine(1, middle, i % 2 ? reach : -reach, (Vec3){i / 2 == 0, i / 2 == 1, i / 2 == 2});
  return (Figure){"point", 0, points, 6, 2, 3, lines};
}

static Figure strip_figure(const SceneNode *strip, const Matrix *matrix, Vec3 *points) {
  strip_triangle(strip, 0, points);
  for (size_t i = 0; i < strip->count; i++)
    points[i] = matrix_move(matrix, i < 3 ? points[i] : strip->points[i]);
  return (Figure){"strip",
                  0,
                  points,
                  strip->count,
                  strip->is_opaque ? 3 : 2,
                  strip->is_opaque ? strip->count - 2 : 2 * strip->count - 3};
}

static bool visit_figure(Walk *walk, const SceneNode *node, const Matrix *matrix, uint32_t colour) {
  if (!array_reserve(&walk->points, node->kind == NODE_STRIP ? node->count : 8))
    return fail_memory(walk->error);
  Vec3 *points = walk->points.items;
  Figure figure =
      node->kind == NODE_STRIP ? strip_figure(node, matrix, points)
      : node->kind == NODE_RAY ? ray_figure(node, matrix, points)
      : node->kind == NODE_POINT
          ? point_figure(matrix_move(matrix, node->points[0]), walk->visitor->cross_reach, points)
          : box_figure(node->bounds, node->is_opaque, matrix, points);
  figure.colour = colour;
  for (size_t i = 0; i < figure.point_count; i++)
    if (!vec3_is_finite(points[i]))
      return fail(walk->error, NULL, "the coordinates of a %s grow beyond what a double can hold",
                  figure.name);
  return walk->visitor->visit(walk->visitor->context, &figure, walk->error);
}

static bool visit_node(Walk *walk, const SceneNode *node, const Matrix *matrix, uint32_t colour) {
  if (node->colour != INHERITED_COLOUR)
    colour = (uint32_t)node->colour;
  if (node->kind == NODE_INSTANCE) {
    Matrix whole = matrix_multiply(matrix, &node->instance->to_world);
    return visit_node(walk, node->children[0], &whole, colour);
  }
  bool is_seen =
      node->kind != NODE_BOX || (walk->visitor->has_boxes && !box_is_empty(node->bounds));
  bool ok = !is_seen || visit_figure(walk, node, matrix, colour);
  for (size_t i = 0; ok && node->kind == NODE_BOX && i < node->count; i++)
    ok = visit_node(walk, node->children[i], matrix, colour);
  return ok;
}

bool scene_visit_figures(const Scene *scene, const FigureVisitor *visitor, Error *error) {
  Walk walk = {visitor, .error = error};
  Matrix identity = matrix_identity();
  bool ok = !scene->root || visit_node(&walk, scene->root, &identity, 0);
  free(walk.points.items);
  return ok;
}
