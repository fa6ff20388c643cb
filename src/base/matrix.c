/* The matrices are those of glOrtho, gluPerspective and gluLookAt. */
#include "base/matrix.h"

/* Of the angle between `up` and the line of sight. Below it, rounding would set the roll. */
static const double least_up_sine = 1e-12;

Matrix matrix_identity(void) {
  return (Matrix){{{1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}}};
}

Matrix matrix_multiply(const Matrix *a, const Matrix *b) {
  Matrix product = {0};
  for (int i = 0; i < 4; i++)
    for (int j = 0; j < 4; j++)
      for (int k = 0; k < 4; k++)
        product.rows[i][j] += a->rows[i][k] * b->rows[k][j];
  return product;
}

Matrix matrix_from_axes(Vec3 x, Vec3 y, Vec3 z, Vec3 translation) {
  return (Matrix){{{x.x, x.y, x.z, translation.x},
                   {y.x, y.y, y.z, translation.y},
                   {z.x, z.y, z.z, translation.z},
                   {0, 0, 0, 1}}};
}

Matrix matrix_ortho(double left, double right, double bottom, double top, double near, double far) {
  Vec3 size = {right - left, top - bottom, far - near};
  return matrix_from_axes(
      (Vec3){2 / size.x}, (Vec3){0, 2 / size.y}, (Vec3){0, 0, -2 / size.z},
      (Vec3){-(right + left) / size.x, -(top + bottom) / size.y, -(far + near) / size.z});
}

Matrix matrix_perspective(double vertical_degrees, double aspect, double near, double far) {
  double zoom = 1 / tan(vertical_degrees * M_PI / 360);
  double depth = near - far;
  return (Matrix){{{zoom / aspect},
                   {0, zoom},
                   {0, 0, (far + near) / depth, 2 * far * near / depth},
                   {0, 0, -1}}};
}

bool matrix_look_at(Vec3 eye, Vec3 target, Vec3 up, Matrix *matrix) {
  Vec3 back = vec3_unit(vec3_subtract(eye, target));
  Vec3 across = vec3_cross(vec3_unit(up), back);
  Vec3 right = vec3_unit(across);
  Vec3 above = vec3_cross(back, right);

  Vec3 translation = {-vec3_dot(right, eye), -vec3_dot(above, eye), -vec3_dot(back, eye)};
  *matrix = matrix_from_axes(right, above, back, translation);
  return vec3_length(across) > least_up_sine && matrix_is_finite(matrix);
}

bool matrix_is_finite(const Matrix *matrix) {
  for (int i = 0; i < 4; i++)
    for (int j = 0; j < 4; j++)
      if (!isfinite(matrix->rows[i][j]))
        return false;
  return true;
}
