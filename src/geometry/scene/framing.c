/* Measures the visible shapes, backs the eye away until they fit, and sets the clipping planes. */
#include "geometry/scene/framing.h"

#include "geometry/scene/visible_shapes.h"

#include <string.h>

/* A huge max is how a ray is made endless, and must not shrink all else to a dot. A ray counts as
 * endless if it is this many times the size of the rest. */
static const double ENDLESS_RAY = 10;

/* From the target toward an eye that is not given: three-quarters above, to show three sides. */
static const Vec3 TOWARD_EYE = {0.6, 0.55, 1};

/* The share of the picture that the scene fills, which leaves it a border. */
static const double FILL = 0.9;

/* The scene's size in reaches of a point's cross, and the reach in a scene that has no size. */
static const double REACHES_ACROSS = 60;
static const double LONE_REACH = 0.01;

/* In reaches: the room around a lone point, and the gap that keeps the eye out of the scene. */
static const double LONE_MARGIN = 10;
static const double EYE_GAP = 4;

/* The planes stand a little clear of the scene, so that rounding clips none of it. */
static const double NEAR_CLEARANCE = 0.99;
static const double FAR_CLEARANCE = 1.01;

/* A nearer plane costs precision in depth, but none may hide what the camera is aimed at. These are
 * the far plane's distance and the target's, over the least distance of the near plane. */
static const double FAR_OVER_NEAR = 10000;
static const double TARGET_OVER_NEAR = 100;

/* Keeps the far plane in front of an eye that has everything behind it. */
static const double LEAST_FAR = 1e-30;

typedef struct {
  double longest_ray; /* a ray that is longer is framed by its start alone */
  Box bounds;
} Extent;

static size_t points_to_frame(const VisibleShape *shape, double longest_ray) {
  if (strcmp(shape->name, "ray") != 0)
    return shape->point_count;
  double length = vec3_length(vec3_subtract(shape->points[1], shape->points[0]));
  return length > longest_ray ? 1 : shape->point_count;
}

static bool widen_bounds(void *context, const VisibleShape *shape, Error *error) {
  (void)error;
  Extent *extent = context;
  size_t count = points_to_frame(shape, extent->longest_ray);
  for (size_t i = 0; i < count; i++)
    extent->bounds = box_with(extent->bounds, shape->points[i]);
  return true;
}

static bool measure(const Scene *scene, double longest_ray, Extent *extent, Error *error) {
  *extent = (Extent){longest_ray, box_empty()};
  if (!scene_visit_shapes(scene, &(ShapeVisitor){widen_bounds, extent}, error))
    return false;

  if (box_is_empty(extent->bounds))
    extent->bounds = (Box){0};
  return true;
}

static double size_of(Box box) {
  return vec3_largest(vec3_subtract(box.high, box.low));
}

/* The subject is all but the far ends of endless rays. */
static bool measure_subject(const Scene *scene, Extent *subject, Error *error) {
  if (!measure(scene, 0, subject, error))
    return false;
  double size = size_of(subject->bounds);
  return measure(scene, size > 0 ? ENDLESS_RAY * size : INFINITY, subject, error);
}

static Matrix look_at(Vec3 eye, Vec3 target, Vec3 up) {
  Matrix to_eye;
  if (matrix_look_at(eye, target, up, &to_eye))
    return to_eye;

  /* Looking straight up or down, the picture's top is toward -z. */
  if (matrix_look_at(eye, target, (Vec3){0, 0, -1}, &to_eye))
    return to_eye;

  /* Failing that, it looks toward -z. */
  Vec3 ahead = vec3_subtract(eye, (Vec3){0, 0, 1 + fabs(eye.z)});
  matrix_look_at(eye, ahead, (Vec3){0, 1, 0}, &to_eye);
  return to_eye;
}

/* The search for how far from the target the eye must be. */
typedef struct {
  Matrix to_eye; /* only its turn counts */
  Vec3 target;
  double slope; /* of the highest line of sight that may meet the scene */
  double aspect, longest_ray;
  double distance; /* enough for the shapes so far */
} Retreat;

static bool back_away(void *context, const VisibleShape *shape, Error *error) {
  (void)error;
  Retreat *retreat = context;
  size_t count = points_to_frame(shape, retreat->longest_ray);
  for (size_t i = 0; i < count; i++) {
    Vec3 point = matrix_turn(&retreat->to_eye, vec3_subtract(shape->points[i], retreat->target));
    double offset = MAX(fabs(point.x) / retreat->aspect, fabs(point.y));
    retreat->distance = MAX(retreat->distance, point.z + offset / retreat->slope);
  }
  return true;
}

/* Puts the eye just far enough away for everything to fit. */
static bool place_eye(const Scene *scene, double longest_ray, double reach, double aspect,
                      Camera *camera, Error *error) {
  Vec3 away = vec3_unit(TOWARD_EYE);
  Retreat retreat = {.to_eye = look_at(away, (Vec3){0}, camera->up),
                     .target = camera->target,
                     .slope = FILL * tan(camera->fov * M_PI / 360),
                     .aspect = aspect,
                     .longest_ray = longest_ray};
  ShapeVisitor visitor = {back_away, &retreat, .cross_reach = reach};
  if (!scene_visit_shapes(scene, &visitor, error))
    return false;

  camera->eye = vec3_combine(1, camera->target, retreat.distance + EYE_GAP * reach, away);
  return true;
}

static View view_of(const Camera *camera, Box bounds, double aspect) {
  Matrix to_eye = look_at(camera->eye, camera->target, camera->up);
  double near = INFINITY;
  double far = LEAST_FAR;
  for (int i = 0; i < BOX_CORNERS; i++) {
    double depth = -matrix_move(&to_eye, box_corner(bounds, i)).z;
    near = MIN(near, depth);
    far = MAX(far, depth);
  }

  double to_target = vec3_length(vec3_subtract(camera->eye, camera->target));
  double least_near = MIN(far / FAR_OVER_NEAR, to_target / TARGET_OVER_NEAR);
  if (!(least_near > 0))
    least_near = far / FAR_OVER_NEAR;

  Matrix projection = matrix_perspective(
      camera->fov, aspect, MAX(NEAR_CLEARANCE * near, least_near), FAR_CLEARANCE * far);
  return (View){matrix_multiply(&projection, &to_eye), to_eye};
}

bool scene_frame(const Scene *scene, double aspect, Framing *framing, Error *error) {
  Extent whole;
  if (!measure(scene, INFINITY, &whole, error))
    return false;
  Extent subject = whole;
  bool has_rays = scene->root && scene->root->has_rays;
  if (has_rays && !measure_subject(scene, &subject, error))
    return false;
  double size = size_of(subject.bounds);
  double reach = size > 0 ? size / REACHES_ACROSS : LONE_REACH;

  Camera camera = scene->camera;
  if (!camera.has_target)
    camera.target = box_centre(subject.bounds);
  if (!camera.has_eye && !place_eye(scene, subject.longest_ray, reach, aspect, &camera, error))
    return false;

  Vec3 margin = vec3_scale((Vec3){1, 1, 1}, size > 0 ? reach : LONE_MARGIN * reach);
  Box bounds = {vec3_subtract(whole.bounds.low, margin), vec3_add(whole.bounds.high, margin)};
  *framing = (Framing){view_of(&camera, bounds, aspect), camera.eye, reach};
  return true;
}
