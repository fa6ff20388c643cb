/* Builds a transform and its inverse together, step by step, so that no matrix is inverted. */
#include "geometry/scene/transform.h"

/* Whole quarter turns are exact, as an author expects; scene-builder's are not. */
static Matrix rotation(int axis, double degrees, bool is_exact) {
  double sine = sin(degrees * (M_PI / 180));
  double cosine = cos(degrees * (M_PI / 180));
  if (is_exact && fmod(degrees, 90) == 0) {
    double angle = fmod(degrees, 360) * (M_PI / 180);
    sine = round(sin(angle));
    cosine = round(cos(angle));
  }

  Matrix matrix = matrix_identity();
  int i = (axis + 1) % 3;
  int j = (axis + 2) % 3;
  matrix.rows[i][i] = cosine;
  matrix.rows[i][j] = -sine;
  matrix.rows[j][i] = sine;
  matrix.rows[j][j] = cosine;
  return matrix;
}

static Matrix scaling(Vec3 by) {
  return matrix_from_axes((Vec3){by.x}, (Vec3){0, by.y}, (Vec3){0, 0, by.z}, (Vec3){0});
}

static Matrix translation(Vec3 by) {
  return matrix_from_axes((Vec3){1}, (Vec3){0, 1}, (Vec3){0, 0, 1}, by);
}

static void add_step(Instance *instance, Matrix step, Matrix undo) {
  instance->to_world = matrix_multiply(&step, &instance->to_world);
  instance->to_object = matrix_multiply(&instance->to_object, &undo);
}

static void add_scaling(Instance *instance, Vec3 scale) {
  add_step(instance, scaling(scale), scaling((Vec3){1 / scale.x, 1 / scale.y, 1 / scale.z}));
}

static void add_rotation(Instance *instance, int axis, double degrees, bool is_exact) {
  add_step(instance, rotation(axis, degrees, is_exact), rotation(axis, -degrees, is_exact));
}

void instance_set_transform(Instance *instance, Vec3 scale, Vec3 degrees, Vec3 offset,
                            bool is_compatible) {
  const double angles[3] = {degrees.x, degrees.y, degrees.z};
  instance->to_world = matrix_identity();
  instance->to_object = matrix_identity();

  if (is_compatible) {
    for (int axis = 2; axis >= 0; axis--)
      add_rotation(instance, axis, -angles[axis], false);
    add_scaling(instance, scale);
  } else {
    add_scaling(instance, scale);
    for (int axis = 0; axis < 3; axis++)
      add_rotation(instance, axis, angles[axis], true);
  }
  add_step(instance, translation(offset), translation(vec3_scale(offset, -1)));
}
