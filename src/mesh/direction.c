#include "mesh/direction.h"

static const double near_angle = M_PI / 1024;

Vec3 direction_of_point(const MeshPoint *point) {
  double tilt = (double)point->normd / MESH_UNIT, angle = (double)point->norma / MESH_UNIT * TAU;
  return (Vec3){tilt * cos(angle), tilt * sin(angle), sqrt(1 - tilt * tilt)};
}

void direction_store(MeshPoint *point, Vec3 direction) {
  double tilt, turn;
  direction_to_polar(&direction.x, &direction.y, 1, &tilt, &turn);
  point->normd = (uint16_t)lround(tilt * MESH_UNIT);
  point->norma = point->normd ? (uint16_t)(lround(turn * MESH_UNIT) % MESH_UNIT) : 0;
}

static double angle_between(Vec3 a, Vec3 b) { return acos(CLAMP(vec3_dot(a, b), -1, 1)); }

static Vec3 along_arc(Vec3 a, Vec3 b, double angle, double t) {
  if (angle < near_angle) return vec3_combine(1 - t, a, t, b);
  return vec3_combine(sin((1 - t) * angle) / sin(angle), a, sin(t * angle) / sin(angle), b);
}

Vec3 direction_slerp(Vec3 a, Vec3 b, double t) {
  static const Vec3 pole = {0, 0, 1};
  double angle = angle_between(a, b);
  if (angle <= M_PI - near_angle) return along_arc(a, b, angle, t);
  return t < 0.5 ? along_arc(a, pole, angle_between(a, pole), 2 * t)
                 : along_arc(pole, b, angle_between(pole, b), 2 * t - 1);
}

void direction_slerp_run(Vec3 a, Vec3 b, const double *t, int count, double *const planes[3]) {
  for (int i = 0; i < count; i++) {
    Vec3 direction = direction_slerp(a, b, t[i]);
    planes[0][i] = direction.x, planes[1][i] = direction.y, planes[2][i] = direction.z;
  }
}

void direction_to_polar(const double *x, const double *y, int count, double *tilt, double *turn) {
  for (int i = 0; i < count; i++) {
    double length = sqrt(x[i] * x[i] + y[i] * y[i]), angle = atan2(y[i], x[i]) / TAU;
    if (angle < 0) angle += 1;
    tilt[i] = MIN(length, 1);
    turn[i] = length > 0 && angle > 0 && angle < 1 ? angle : 0;
  }
}
