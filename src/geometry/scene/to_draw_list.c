/* A scene as a picture: its camera, and its figures as shapes. */
#include "geometry/scene/outputs.h"

#include "geometry/scene/visible_shapes.h"

#include <string.h>

/* A ray that is longer than this is framed by its start alone. */
typedef struct {
  double longest_ray;
  Box bounds;
} Extent;

static size_t points_to_frame(const Figure *figure, double longest_ray) {
  bool is_too_long = !strcmp(figure->name, "ray") &&
                     vec3_length(vec3_subtract(figure->points[1], figure->points[0])) > longest_ray;
  return is_too_long ? 1 : figure->point_count;
}

static bool widen_bounds(void *context, const Figure *figure, Error *error) {
  (void)error;
  Extent *extent = context;
  for (size_t i = 0; i < points_to_frame(figure, extent->longest_ray); i++)
    extent->bounds = box_with(extent->bounds, figure->points[i]);
  return true;
}

static bool measure(const Scene *scene, double longest_ray, Extent *extent, Error *error) {
  *extent = (Extent){longest_ray, box_empty()};
  bool ok = scene_visit_figures(scene, &(FigureVisitor){widen_bounds, extent}, error);
  if (box_is_empty(extent->bounds))
    extent->bounds = (Box){0};
  return ok;
}

static double size_of(Box box) {
  return vec3_largest(vec3_subtract(box.high, box.low));
}

/* A huge max is how a ray is made endless, and must not shrink all else to a dot. */
static bool measure_subject(const Scene *scene, Extent *subject, Error *error) {
  if (!measure(scene, 0, subject, error))
    return false;
  double size = size_of(subject->bounds);
  return measure(scene, size > 0 ? 10 * size : INFINITY, subject, error);
}

/* Looking straight up or down, the picture's top is toward -z. */
static Matrix look(Vec3 eye, Vec3 target, Vec3 up) {
  Matrix camera;
  if (matrix_look_at(eye, target, up, &camera) ||
      matrix_look_at(eye, target, (Vec3){0, 0, -1}, &camera))
    return camera;
  matrix_look_at(eye, vec3_subtract(eye, (Vec3){0, 0, 1 + fabs(eye.z)}), (Vec3){0, 1, 0}, &camera);
  return camera;
}

typedef struct {
  Matrix turned;
  Vec3 target;
  double slope, aspect, longest_ray, distance;
} Framing;

static bool back_away(void *context, const Figure *figure, Error *error) {
  (void)error;
  Framing *framing = context;
  for (size_t i = 0; i < points_to_frame(figure, framing->longest_ray); i++) {
    Vec3 point = matrix_turn(&framing->turned, vec3_subtract(figure->points[i], framing->target));
    double offset = MAX(fabs(point.x) / framing->aspect, fabs(point.y));
    framing->distance = MAX(framing->distance, point.z + offset / framing->slope);
  }
  return true;
}

/* Without an eye: from three-quarters above, and just far enough for everything to fit. */
static bool place_camera(const Scene *scene, Extent subject, double reach, double aspect,
                         Camera *camera, Error *error) {
  *camera = scene->camera;
  if (!camera->has_target)
    camera->target = box_centre(subject.bounds);
  if (camera->has_eye)
    return true;
  Vec3 away = vec3_unit((Vec3){0.6, 0.55, 1});
  Framing framing = {look(away, (Vec3){0}, camera->up), camera->target,
                     0.9 * tan(camera->fov * M_PI / 360), aspect, subject.longest_ray};
  bool ok = scene_visit_figures(scene, &(FigureVisitor){back_away, &framing, false, reach}, error);
  camera->eye = vec3_combine(1, camera->target, framing.distance + 4 * reach, away);
  return ok;
}

static View view_of(const Camera *camera, Box bounds, double aspect) {
  Matrix to_eye = look(camera->eye, camera->target, camera->up);
  double near = INFINITY;
  double far = 1e-30;
  for (int i = 0; i < 8; i++) {
    double depth = -matrix_move(&to_eye, box_corner(bounds, i)).z;
    near = MIN(near, depth), far = MAX(far, depth);
  }
  /* A nearer plane costs precision in depth, but none may hide what the camera is aimed at. */
  double closest = MIN(far / 10000, vec3_length(vec3_subtract(camera->eye, camera->target)) / 100);
  Matrix projection = matrix_perspective(
      camera->fov, aspect, MAX(0.99 * near, closest > 0 ? closest : far / 10000), 1.01 * far);
  return (View){matrix_multiply(&projection, &to_eye), to_eye};
}

typedef struct {
  DrawList *list;
  bool is_shaded;
  Vec3 eye;
} Painter;

/* Lit from the viewer's upper left, on both sides. A little is added, so that black shows form too.
 */
static Vec3 shade(const Painter *painter, Vec3 colour, const Vec3 corners[3]) {
  Vec3 normal = vec3_unit(
      vec3_cross(vec3_subtract(corners[1], corners[0]), vec3_subtract(corners[2], corners[0])));
  double light = fabs(vec3_dot(matrix_turn(&painter->list->views.items[0].to_eye, normal),
                               vec3_unit((Vec3){-0.4, 0.6, 0.7})));
  return vec3_combine(0.5 + 0.35 * light, colour, 0.15 * light, (Vec3){1, 1, 1});
}

static bool add_figure(void *context, const Figure *figure, Error *error) {
  const Painter *painter = context;
  Shape shape = figure->corners == 2 ? SHAPE_LINE : SHAPE_TRIANGLE;
  size_t each = figure->corners == 4 ? 2 : 1;
  size_t count = figure->part_count * each;
  Vec3 colour = vec3_scale(
      (Vec3){figure->colour >> 16, figure->colour >> 8 & 255, figure->colour & 255}, 1 / 255.0);
  DrawRoom room;
  if (!draw_list_extend(painter->list, shape, &(VertexLayout){VERTEX_BASE}, count * shape, count,
                        &room, error))
    return false;
  for (size_t i = 0; i < count; i++) {
    Vec3 corners[3];
    for (int k = 0; k < (int)shape; k++)
      corners[k] = figure->points[figure_point(figure, i / each, k ? k + (int)(i % each) : 0)];
    /* A line that lies in a face must show. */
    for (int k = 0; shape == SHAPE_LINE && k < 2; k++)
      corners[k] = vec3_combine(0.995, corners[k], 0.005, painter->eye);
    Vec3 seen =
        painter->is_shaded && shape == SHAPE_TRIANGLE ? shade(painter, colour, corners) : colour;
    for (unsigned k = 0; k < shape; k++) {
      const double vertex[VERTEX_BASE] = {corners[k].x, corners[k].y, corners[k].z, 1,
                                          seen.x,       seen.y,       seen.z,       1};
      for (int v = 0; v < VERTEX_BASE; v++)
        *room.values++ = vertex[v];
      *room.indices++ = room.first_vertex++;
    }
  }
  return true;
}

static bool add_scene(const Scene *scene, double aspect, bool is_shaded, DrawList *list,
                      Error *error) {
  Extent whole;
  Extent subject;
  if (!measure(scene, INFINITY, &whole, error))
    return false;
  subject = whole;
  if (scene->root && scene->root->has_rays && !measure_subject(scene, &subject, error))
    return false;
  Box bounds = whole.bounds;
  /* A cross must be large enough to see, and a lone point needs some room around it. */
  double size = size_of(subject.bounds);
  double reach = size > 0 ? size / 60 : 0.01;
  Vec3 margin = vec3_scale((Vec3){1, 1, 1}, size > 0 ? reach : 10 * reach);
  Camera camera;
  if (!place_camera(scene, subject, reach, aspect, &camera, error))
    return false;
  View view = view_of(
      &camera, (Box){vec3_subtract(bounds.low, margin), vec3_add(bounds.high, margin)}, aspect);
  return draw_list_set_view(list, &view, error) &&
         scene_visit_figures(
             scene,
             &(FigureVisitor){add_figure, &(Painter){list, is_shaded, camera.eye}, false, reach},
             error);
}

bool scene_draw_list(const Text *text, double aspect, bool is_shaded, const SceneOptions *options,
                     DrawList *list, Error *error) {
  Scene scene;
  bool ok = scene_compile(&scene, text, options, error) &&
            (add_scene(&scene, aspect, is_shaded, list, error) || fail_in(error, text->path));
  scene_free(&scene);
  return ok;
}
