/* Sines and arc tangents are Taylor series here, so that loops over a span are vectorised. */
#include "geometry/mesh/direction.h"

#include "base/simd.h"
#include "image/raster/band.h"

#include <assert.h>

/* Ends within this angle of meeting are as good as joined by a line. Ends within it of being
 * opposite have no one arc between them. */
static const double near_angle = M_PI / 1024;

/* Of the sine's series: enough for half a turn. */
enum { MOST_TERMS = 15 };

Vec3 direction_of_point(const MeshPoint *point) {
  double tilt = (double)point->normd / MESH_UNIT;
  double angle = (double)point->norma / MESH_UNIT * TAU;
  return (Vec3){tilt * cos(angle), tilt * sin(angle), sqrt(1 - tilt * tilt)};
}

void direction_store(MeshPoint *point, Vec3 direction) {
  double tilt;
  double turn;
  direction_tilts(&direction.x, &direction.y, 1, &tilt);
  direction_turns(&direction.x, &direction.y, 1, &turn);

  point->normd = (uint16_t)lround(tilt * MESH_UNIT);
  point->norma = point->normd ? (uint16_t)(lround(turn * MESH_UNIT) % MESH_UNIT) : 0;
}

/* sin(x) / x from the square of x, by Taylor's series. */
ALWAYS_INLINE double sine_over_angle(double square, int terms) {
  double coefficients[MOST_TERMS] = {1};
#pragma GCC unroll 16
  for (int n = 1; n < terms; n++)
    coefficients[n] = coefficients[n - 1] / (-2.0 * n * (2 * n + 1));

  double sum = coefficients[terms - 1];
#pragma GCC unroll 16
  for (int n = terms - 2; n >= 0; n--)
    sum = sum * square + coefficients[n];
  return sum;
}

/* Shoemake, "Animating rotation with quaternion curves" (1985): the weight of an end is
 * sin(t angle) / sin(angle). With one term, that is t: a linear blend. */
ALWAYS_INLINE void blend_ends(Vec3 a, Vec3 b, double angle, int terms, const double *t, int count,
                              double *const planes[3]) {
  double *restrict x = planes[0];
  double *restrict y = planes[1];
  double *restrict z = planes[2];
  double square = angle * angle;
  double scale = 1 / sine_over_angle(square, terms);

  for (int i = 0; i < count; i++) {
    double u = 1 - t[i];
    double v = t[i];
    Vec3 mixed = vec3_combine(u * scale * sine_over_angle(u * u * square, terms), a,
                              v * scale * sine_over_angle(v * v * square, terms), b);
    x[i] = mixed.x;
    y[i] = mixed.y;
    z[i] = mixed.z;
  }
}

/* A wider angle needs more terms for the same precision. Each count is a constant, so that its
 * series is unrolled. */
FOR_EACH_CPU static void along_arc(Vec3 a, Vec3 b, double angle, const double *t, int count,
                                   double *const planes[3]) {
  if (angle < near_angle)
    blend_ends(a, b, angle, 1, t, count, planes);
  else if (angle < 0.125)
    blend_ends(a, b, angle, 5, t, count, planes);
  else if (angle < 0.5)
    blend_ends(a, b, angle, 7, t, count, planes);
  else if (angle < 0.8)
    blend_ends(a, b, angle, 8, t, count, planes);
  else if (angle < 1.5)
    blend_ends(a, b, angle, 10, t, count, planes);
  else
    blend_ends(a, b, angle, MOST_TERMS, t, count, planes);
}

void direction_slerp_run(Vec3 a, Vec3 b, const double *t, int count, double *const planes[3]) {
  static const Vec3 pole = {0, 0, 1};
  double angle = acos(CLAMP(vec3_dot(a, b), -1, 1));
  if (angle <= M_PI - near_angle) {
    along_arc(a, b, angle, t, count, planes);
    return;
  }

  for (int i = 0; i < count; i++) {
    Vec3 mixed;
    if (t[i] < 0.5)
      mixed = direction_slerp(a, pole, 2 * t[i]);
    else
      mixed = direction_slerp(pole, b, 2 * t[i] - 1);
    planes[0][i] = mixed.x;
    planes[1][i] = mixed.y;
    planes[2][i] = mixed.z;
  }
}

Vec3 direction_slerp(Vec3 a, Vec3 b, double t) {
  Vec3 mixed;
  direction_slerp_run(a, b, &t, 1, (double *[]){&mixed.x, &mixed.y, &mixed.z});
  return mixed;
}

FOR_EACH_CPU void direction_tilts(const double *x, const double *y, int count,
                                  double *restrict tilts) {
  for (int i = 0; i < count; i++) {
    double length = sqrt(x[i] * x[i] + y[i] * y[i]);
    tilts[i] = MIN(length, 1);
  }
}

/* The arc tangent in turns, for an angle under 0.2, by ten terms of Taylor's series. Its even and
 * odd terms are two sums, which the processor works on at once. */
ALWAYS_INLINE double small_turn(double tangent) {
  double square = tangent * tangent;
  double fourth_power = square * square;
  double even = 1 / TAU / 17;
  double odd = -1 / TAU / 19;
#pragma GCC unroll 4
  for (int n = 13; n > 0; n -= 4) {
    even = even * fourth_power + 1 / TAU / n;
    odd = odd * fourth_power - 1 / TAU / (n + 2);
  }
  return tangent * (even + odd * square);
}

/* Each angle is folded into the first eighth of a turn, and measured from the nearest sixteenth.
 * The loops are separate because short ones keep the processor busier. */
FOR_EACH_CPU void direction_turns(const double *x, const double *y, int count,
                                  double *restrict turns) {
  static const double tan_sixteenth = M_SQRT2 - 1;
  /* Halfway between sixteenths. They only choose the nearest, so four digits are enough. */
  static const double tan_one_32nd = 0.1989;
  static const double tan_three_32nds = 0.6682;
  assert(count <= SPAN_PIXELS);

  double rests[SPAN_PIXELS]; /* the tangent of the angle from the nearest sixteenth */
  for (int i = 0; i < count; i++) {
    double across = fabs(x[i]);
    double up = fabs(y[i]);
    double small = MIN(across, up);
    double large = MAX(up, across);
    double middle = small > tan_one_32nd * large ? 1 : 0;
    double high = small > tan_three_32nds * large ? 1 : 0;
    double tangent = MAX(middle * tan_sixteenth, high);
    rests[i] = (small - tangent * large) / (large + tangent * small);
    turns[i] = (middle + high) / 16;
  }

  for (int i = 0; i < count; i++)
    turns[i] += small_turn(rests[i]);

  /* Unfold into the whole turn. */
  for (int i = 0; i < count; i++) {
    double turn = fabs(y[i]) > fabs(x[i]) ? 0.25 - turns[i] : turns[i];
    turn = x[i] < 0 ? 0.5 - turn : turn;
    turn = y[i] < 0 ? 1 - turn : turn;
    turns[i] = turn < 1 ? turn : 0; /* NaN too, which a direction with no tilt gives */
  }
}
