/* Transforms of homogeneous points, with OpenGL's conventions. */
#pragma once

#include "base/common.h"
#include "base/vec3.h"

typedef struct {
  double rows[4][4];
} Matrix;

Matrix matrix_identity(void);
Matrix matrix_multiply(const Matrix *a, const Matrix *b);          /* b applies first */
Matrix matrix_from_axes(Vec3 x, Vec3 y, Vec3 z, Vec3 translation); /* as rows */
Matrix matrix_ortho(double left, double right, double bottom, double top, double near, double far);
Matrix matrix_perspective(double vertical_degrees, double aspect, double near, double far);

/* False if the eye is at the target, or `up` lies along the line of sight. */
bool matrix_look_at(Vec3 eye, Vec3 target, Vec3 up, Matrix *matrix);

bool matrix_is_finite(const Matrix *matrix);

static inline Vec3 matrix_axis(const Matrix *matrix, int row) {
  return (Vec3){matrix->rows[row][0], matrix->rows[row][1], matrix->rows[row][2]};
}

static inline void matrix_apply(const Matrix *matrix, const double in[4], double out[4]) {
  for (int i = 0; i < 4; i++) {
    const double *row = matrix->rows[i];
    out[i] = row[0] * in[0] + row[1] * in[1] + row[2] * in[2] + row[3] * in[3];
  }
}

/* Without the translation. */
static inline Vec3 matrix_turn(const Matrix *matrix, Vec3 v) {
  return (Vec3){vec3_dot(matrix_axis(matrix, 0), v), vec3_dot(matrix_axis(matrix, 1), v),
                vec3_dot(matrix_axis(matrix, 2), v)};
}

/* For a matrix without perspective. */
static inline Vec3 matrix_move(const Matrix *matrix, Vec3 point) {
  return vec3_add(matrix_turn(matrix, point),
                  (Vec3){matrix->rows[0][3], matrix->rows[1][3], matrix->rows[2][3]});
}
