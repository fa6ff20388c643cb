/* Walks the hierarchy with each use's matrix and colour, and builds every shape in one buffer. */
#include "geometry/scene/visible_shapes.h"

#include <assert.h>
#include <stdlib.h>

enum { BARBS = 4, CROSS_TIPS = 6 };

/* As a share of the arrow's length, so that it looks the same at any scale. */
static const double BARB_LENGTH = 0.05;

/* A direction with this much y is too near to the y axis to be crossed with it. */
static const double NEARLY_UPRIGHT = 1 - 1e-9;

size_t visible_shape_index(const VisibleShape *shape, size_t element, int corner) {
  assert(element < shape->element_count);
  assert(corner >= 0 && corner < (int)shape->element_kind);

  if (shape->indices)
    return shape->indices[element * shape->element_kind + corner];

  /* In a strip, every other triangle has its first two corners exchanged, to keep the winding. */
  if (shape->element_kind == ELEMENT_TRIANGLE)
    return element + (corner < 2 ? corner ^ element % 2 : 2);

  /* A strip's outline: its first edge, and then two from each further vertex. */
  return corner ? (element + 3) / 2 : element / 2;
}

typedef struct {
  const ShapeVisitor *visitor;
  ARRAY(Vec3) points;
  Error *error;
} Walk;

static VisibleShape box_shape(Box box, bool is_filled, const Matrix *matrix, Vec3 *points) {
  static const uint8_t edges[] = {0, 1, 2, 3, 4, 5, 6, 7, 0, 2, 1, 3,
                                  4, 6, 5, 7, 0, 4, 1, 5, 2, 6, 3, 7};
  static const uint8_t faces[] = {0, 4, 6, 2, 1, 3, 7, 5, 0, 1, 5, 4,
                                  2, 6, 7, 3, 0, 2, 3, 1, 4, 5, 7, 6};
  for (int i = 0; i < BOX_CORNERS; i++)
    points[i] = matrix_move(matrix, box_corner(box, i));

  return (VisibleShape){.name = "box",
                        .points = points,
                        .point_count = BOX_CORNERS,
                        .element_kind = is_filled ? ELEMENT_QUAD : ELEMENT_LINE,
                        .element_count = is_filled ? 6 : 12,
                        .indices = is_filled ? faces : edges};
}

/* An arrow, whose barbs lean back from the tip at 45 degrees. */
static VisibleShape ray_shape(const SceneNode *ray, const Matrix *matrix, Vec3 *points) {
  static const uint8_t lines[] = {0, 1, 1, 2, 1, 3, 1, 4, 1, 5};
  Vec3 tail = matrix_move(matrix, ray_start(ray));
  Vec3 tip = matrix_move(matrix, ray_end(ray));
  points[0] = tail;
  points[1] = tip;

  Vec3 back = vec3_scale(vec3_subtract(tail, tip), BARB_LENGTH * M_SQRT1_2);
  Vec3 along = vec3_unit(back);
  Vec3 axis = fabs(along.y) < NEARLY_UPRIGHT ? (Vec3){0, 1, 0} : (Vec3){1, 0, 0};
  Vec3 side = vec3_unit(vec3_cross(along, axis));
  const Vec3 sides[2] = {side, vec3_cross(side, along)};
  double spread = vec3_length(back);
  for (int i = 0; i < BARBS; i++)
    points[2 + i] = vec3_combine(1, vec3_add(tip, back), i % 2 ? -spread : spread, sides[i / 2]);

  size_t barbs = ray->is_headless ? 0 : BARBS;
  return (VisibleShape){.name = "ray",
                        .points = points,
                        .point_count = 2 + barbs,
                        .element_kind = ELEMENT_LINE,
                        .element_count = 1 + barbs,
                        .indices = lines};
}

/* A cross, with a line along each axis. */
static VisibleShape point_shape(Vec3 middle, double reach, Vec3 *points) {
  static const uint8_t lines[] = {0, 1, 2, 3, 4, 5};
  static const Vec3 axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  for (int i = 0; i < CROSS_TIPS; i++)
    points[i] = vec3_combine(1, middle, i % 2 ? reach : -reach, axes[i / 2]);

  return (VisibleShape){.name = "point",
                        .points = points,
                        .point_count = CROSS_TIPS,
                        .element_kind = ELEMENT_LINE,
                        .element_count = COUNT_OF(axes),
                        .indices = lines};
}

static VisibleShape strip_shape(const SceneNode *strip, const Matrix *matrix, Vec3 *points) {
  strip_triangle(strip, 0, points);
  for (size_t i = 0; i < strip->count; i++)
    points[i] = matrix_move(matrix, i < 3 ? points[i] : strip->points[i]);

  size_t triangles = strip->count - 2;
  return (VisibleShape){.name = "strip",
                        .points = points,
                        .point_count = strip->count,
                        .element_kind = strip->is_opaque ? ELEMENT_TRIANGLE : ELEMENT_LINE,
                        .element_count = strip->is_opaque ? triangles : 2 * triangles + 1};
}

static VisibleShape shape_of(const Walk *walk, const SceneNode *node, const Matrix *matrix) {
  Vec3 *points = walk->points.items;
  switch (node->kind) {
  case NODE_STRIP:
    return strip_shape(node, matrix, points);
  case NODE_RAY:
    return ray_shape(node, matrix, points);
  case NODE_POINT:
    return point_shape(matrix_move(matrix, node->points[0]), walk->visitor->cross_reach, points);
  default:
    return box_shape(node->bounds, node->is_opaque, matrix, points);
  }
}

static bool visit_shape(Walk *walk, const SceneNode *node, const Matrix *matrix, uint32_t colour) {
  /* Strips aside, no shape has more points than a box. */
  size_t room = node->kind == NODE_STRIP ? node->count : BOX_CORNERS;
  if (!array_reserve(&walk->points, room))
    return fail_memory(walk->error);

  VisibleShape shape = shape_of(walk, node, matrix);
  shape.colour = colour;
  for (size_t i = 0; i < shape.point_count; i++)
    if (!vec3_is_finite(shape.points[i]))
      return fail(walk->error, NULL, "the coordinates of a %s grow beyond what a double can hold",
                  shape.name);

  return walk->visitor->visit(walk->visitor->context, &shape, walk->error);
}

static bool visit_node(Walk *walk, const SceneNode *node, const Matrix *matrix, uint32_t colour) {
  if (node->colour != INHERITED_COLOUR)
    colour = (uint32_t)node->colour;

  if (node->kind == NODE_INSTANCE) {
    Matrix whole = matrix_multiply(matrix, &node->instance->to_world);
    return visit_node(walk, node->children[0], &whole, colour);
  }
  if (node->kind != NODE_BOX)
    return visit_shape(walk, node, matrix, colour);

  bool is_seen = walk->visitor->has_boxes && !box_is_empty(node->bounds);
  if (is_seen && !visit_shape(walk, node, matrix, colour))
    return false;
  for (size_t i = 0; i < node->count; i++)
    if (!visit_node(walk, node->children[i], matrix, colour))
      return false;
  return true;
}

bool scene_visit_shapes(const Scene *scene, const ShapeVisitor *visitor, Error *error) {
  enum { BLACK = 0x000000 };
  if (!scene->root)
    return true;

  Walk walk = {visitor, .error = error};
  Matrix identity = matrix_identity();
  bool ok = visit_node(&walk, scene->root, &identity, BLACK);
  free(walk.points.items);
  return ok;
}
