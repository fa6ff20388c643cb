/* A scene as a picture: its visible shapes as coloured lines and triangles. */
#include "geometry/scene/outputs.h"

#include "geometry/scene/framing.h"
#include "geometry/scene/visible_shapes.h"

/* The lamp is at the viewer's upper left. */
static const Vec3 TOWARD_LAMP = {-0.4, 0.6, 0.7};

/* A face that is full in the light adds up to 1. Some of that is white, so that black shows form
 * too. */
static const double AMBIENT = 0.5;
static const double DIFFUSE = 0.35;
static const double SHEEN = 0.15;

/* A line is moved this share of the way to the eye, so that it shows where it lies in a face. */
static const double LINE_LIFT = 0.005;

typedef struct {
  DrawList *list;
  bool is_shaded;
  Vec3 eye;
} Painter;

/* A face is lit on both sides. */
static Vec3 shade(const Painter *painter, Vec3 colour, const Vec3 corners[3]) {
  Vec3 normal = vec3_unit(
      vec3_cross(vec3_subtract(corners[1], corners[0]), vec3_subtract(corners[2], corners[0])));
  Vec3 seen_normal = matrix_turn(&painter->list->views.items[0].to_eye, normal);
  double light = fabs(vec3_dot(seen_normal, vec3_unit(TOWARD_LAMP)));
  return vec3_combine(AMBIENT + DIFFUSE * light, colour, SHEEN * light, (Vec3){1, 1, 1});
}

static void add_vertex(DrawRoom *room, Vec3 point, Vec3 colour) {
  const double vertex[VERTEX_BASE] = {point.x,  point.y,  point.z,  1,
                                      colour.x, colour.y, colour.z, 1};
  for (int i = 0; i < VERTEX_BASE; i++)
    *room->values++ = vertex[i];
  *room->indices++ = room->first_vertex++;
}

static Vec3 corner_of(const VisibleShape *shape, size_t element, int corner) {
  return shape->points[visible_shape_index(shape, element, corner)];
}

static bool add_lines(const Painter *painter, const VisibleShape *shape, Vec3 colour,
                      Error *error) {
  size_t count = shape->element_count;
  DrawRoom room;
  if (!draw_list_extend(painter->list, SHAPE_LINE, &(VertexLayout){VERTEX_BASE}, 2 * count, count,
                        &room, error))
    return false;

  for (size_t line = 0; line < count; line++)
    for (int end = 0; end < 2; end++) {
      Vec3 point = corner_of(shape, line, end);
      add_vertex(&room, vec3_combine(1 - LINE_LIFT, point, LINE_LIFT, painter->eye), colour);
    }
  return true;
}

/* Each face is a fan of triangles around its first corner. */
static bool add_faces(const Painter *painter, const VisibleShape *shape, Vec3 colour,
                      Error *error) {
  int fan_size = shape->element_kind == ELEMENT_QUAD ? 2 : 1;
  size_t count = shape->element_count * fan_size;
  DrawRoom room;
  if (!draw_list_extend(painter->list, SHAPE_TRIANGLE, &(VertexLayout){VERTEX_BASE}, 3 * count,
                        count, &room, error))
    return false;

  for (size_t face = 0; face < shape->element_count; face++)
    for (int i = 0; i < fan_size; i++) {
      const Vec3 corners[3] = {corner_of(shape, face, 0), corner_of(shape, face, i + 1),
                               corner_of(shape, face, i + 2)};
      Vec3 seen = painter->is_shaded ? shade(painter, colour, corners) : colour;
      for (int k = 0; k < 3; k++)
        add_vertex(&room, corners[k], seen);
    }
  return true;
}

static bool add_shape(void *context, const VisibleShape *shape, Error *error) {
  const Painter *painter = context;
  Vec3 codes = {shape->colour >> 16, shape->colour >> 8 & 255, shape->colour & 255};
  Vec3 colour = vec3_scale(codes, 1 / 255.0);

  if (shape->element_kind == ELEMENT_LINE)
    return add_lines(painter, shape, colour, error);
  return add_faces(painter, shape, colour, error);
}

static bool add_scene(const Scene *scene, double aspect, bool is_shaded, DrawList *list,
                      Error *error) {
  Framing framing;
  if (!scene_frame(scene, aspect, &framing, error))
    return false;
  if (!draw_list_set_view(list, &framing.view, error))
    return false;

  Painter painter = {list, is_shaded, framing.eye};
  ShapeVisitor visitor = {add_shape, &painter, .cross_reach = framing.cross_reach};
  return scene_visit_shapes(scene, &visitor, error);
}

bool scene_draw_list(const Text *text, double aspect, bool is_shaded, const SceneOptions *options,
                     DrawList *list, Error *error) {
  Scene scene;
  bool ok = scene_compile(&scene, text, options, error);
  if (ok && !add_scene(&scene, aspect, is_shaded, list, error))
    ok = fail_in(error, text->path);
  scene_free(&scene);
  return ok;
}
