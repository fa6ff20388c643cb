/* Bounds on each operation's result. They remove checks and choose cheaper kernels. */
#include "shader/simd/ir.h"

#include <assert.h>
#include <math.h>

/* A library's result may be a little beyond the true one. These are far more than that, for normal
 * and for subnormal results. */
#define RELATIVE_SLACK 1e-12
#define ABSOLUTE_SLACK 1e-300

/* Corner n of two ranges has the first's high end if bit 0 is set, and the second's if bit 1 is. */
enum { CORNER_COUNT = 4 };

/* The longest shift whose factor is still a positive integer. */
enum { LONGEST_PLAIN_SHIFT = 62 };

static Range floats(double low, double high, bool may_be_nan) {
  return (Range){{.f = low}, {.f = high}, may_be_nan};
}

Range range_of_any(Type type) {
  if (type != TYPE_FLOAT)
    return int_range(INT64_MIN, INT64_MAX);
  return floats(-INFINITY, INFINITY, true);
}

Range range_hull(Type type, Range a, Range b) {
  if (type != TYPE_FLOAT)
    return int_range(MIN(a.low.i, b.low.i), MAX(a.high.i, b.high.i));
  return floats(MIN(a.low.f, b.low.f), MAX(a.high.f, b.high.f), a.may_be_nan || b.may_be_nan);
}

static bool is_bounded(Range range) {
  return isfinite(range.low.f) && isfinite(range.high.f);
}

static double float_arithmetic(Op op, double x, double y) {
  switch (op) {
  case OP_ADD:
    return x + y;
  case OP_SUB:
    return x - y;
  case OP_MUL:
    return x * y;
  default:
    assert(op == OP_DIV);
    return x / y;
  }
}

/* Rounding keeps order, so the extremes of these four operations lie at the corners. */
static Range float_corners(Op op, Range a, Range b) {
  bool may_divide_by_zero = op == OP_DIV && b.low.f <= 0 && b.high.f >= 0;
  if (!is_bounded(a) || !is_bounded(b) || may_divide_by_zero)
    return range_of_any(TYPE_FLOAT);

  Range result = floats(INFINITY, -INFINITY, a.may_be_nan || b.may_be_nan);
  for (int corner = 0; corner < CORNER_COUNT; corner++) {
    double x = corner & 1 ? a.high.f : a.low.f;
    double y = corner & 2 ? b.high.f : b.low.f;
    double value = float_arithmetic(op, x, y);
    result = range_hull(TYPE_FLOAT, result, float_range(value, value));
  }
  return result;
}

static Range magnitude(Range a) {
  return floats(MAX(0, MAX(a.low.f, -a.high.f)), MAX(-a.low.f, a.high.f), a.may_be_nan);
}

static double a_little_above(double bound) {
  return bound + fabs(bound) * RELATIVE_SLACK + ABSOLUTE_SLACK;
}

static Range power_range(Range base, Range power) {
  if (!is_bounded(base) || !is_bounded(power) || base.low.f < 0 || power.low.f <= 0)
    return range_of_any(TYPE_FLOAT);

  double high = pow(base.high.f, base.high.f > 1 ? power.high.f : power.low.f);
  return floats(0, a_little_above(high), base.may_be_nan || power.may_be_nan);
}

static Range float_result(const NodeKey *key, Range a, Range b) {
  switch (key->op) {
  case OP_NEG:
    return floats(-a.high.f, -a.low.f, a.may_be_nan);
  case OP_ABS:
    return magnitude(a);
  case OP_SQRT:
    return floats(sqrt(MAX(a.low.f, 0)), sqrt(MAX(a.high.f, 0)), a.may_be_nan || a.low.f < 0);
  case OP_FLOOR:
    return floats(floor(a.low.f), floor(a.high.f), a.may_be_nan);
  case OP_CEIL:
    return floats(ceil(a.low.f), ceil(a.high.f), a.may_be_nan);
  case OP_MUL:
    if (key->in[0] == key->in[1])
      return float_corners(OP_MUL, magnitude(a), magnitude(a));
    return float_corners(OP_MUL, a, b);
  case OP_ADD:
  case OP_SUB:
  case OP_DIV:
    return float_corners(key->op, a, b);
  case OP_DIV_BY:
    return float_corners(OP_DIV, a, b);
  case OP_MIN:
    return floats(MIN(a.low.f, b.low.f), b.may_be_nan ? a.high.f : MIN(a.high.f, b.high.f),
                  a.may_be_nan);
  case OP_MAX:
    return floats(b.may_be_nan ? a.low.f : MAX(a.low.f, b.low.f), MAX(a.high.f, b.high.f),
                  a.may_be_nan);
  case OP_MOD:
    if (b.low.f <= 0)
      break;
    return floats(0, b.high.f, a.may_be_nan || b.may_be_nan || !is_bounded(a));
  case OP_POW:
  case OP_POW_WHOLE:
    return power_range(a, b);
  case OP_EXP:
    return floats(0, a_little_above(exp(a.high.f)), a.may_be_nan);
  case OP_ATAN:
    return floats(-a_little_above(M_PI), a_little_above(M_PI), a.may_be_nan || b.may_be_nan);
  case OP_TO_FLOAT:
  case OP_TO_FLOAT_SMALL:
    return float_range((double)a.low.i, (double)a.high.i);
  default:
    break;
  }
  return range_of_any(TYPE_FLOAT);
}

/* Returns false if the result wraps around. */
static bool int_arithmetic(Op op, int64_t x, int64_t y, int64_t *result) {
  switch (op) {
  case OP_IADD:
    return !__builtin_add_overflow(x, y, result);
  case OP_ISUB:
    return !__builtin_sub_overflow(x, y, result);
  default:
    assert(op == OP_IMUL || op == OP_IMUL_32);
    return !__builtin_mul_overflow(x, y, result);
  }
}

static Range int_corners(Op op, Range a, Range b) {
  Range result = int_range(INT64_MAX, INT64_MIN);
  for (int corner = 0; corner < CORNER_COUNT; corner++) {
    int64_t x = corner & 1 ? a.high.i : a.low.i;
    int64_t y = corner & 2 ? b.high.i : b.low.i;
    int64_t value;
    if (!int_arithmetic(op, x, y, &value))
      return range_of_any(TYPE_INT);
    result = range_hull(TYPE_INT, result, int_range(value, value));
  }
  return result;
}

static int64_t saturate(double value) {
  if (value >= 0x1p63)
    return INT64_MAX;
  if (value <= -0x1p63)
    return INT64_MIN;
  return (int64_t)value;
}

/* The least number of the form 2^n - 1 that is not below `value`. */
static int64_t all_bits(int64_t value) {
  return value ? (int64_t)(UINT64_MAX >> __builtin_clzll((uint64_t)value)) : 0;
}

/* Each side that cannot be negative bounds the result. */
static Range bit_and_range(Range a, Range b) {
  if (a.low.i < 0 && b.low.i < 0)
    return range_of_any(TYPE_INT);

  int64_t by_a = a.low.i < 0 ? INT64_MAX : a.high.i;
  int64_t by_b = b.low.i < 0 ? INT64_MAX : b.high.i;
  return int_range(0, MIN(by_a, by_b));
}

static Range shift_range(Op op, Range value, Range shift) {
  if (shift.low.i < 0 || shift.high.i > LONGEST_PLAIN_SHIFT)
    return range_of_any(TYPE_INT);

  if (op == OP_SHIFT_LEFT) {
    Range factor = int_range((int64_t)1 << shift.low.i, (int64_t)1 << shift.high.i);
    return int_corners(OP_IMUL, value, factor);
  }

  if (value.low.i >= 0)
    return int_range(value.low.i >> shift.high.i, value.high.i >> shift.low.i);
  /* Zeros come in from the left, so any real shift clears the sign. */
  if (shift.low.i > 0)
    return int_range(0, (int64_t)(UINT64_MAX >> shift.low.i));
  return range_of_any(TYPE_INT);
}

static Range int_result(const NodeKey *key, Range a, Range b) {
  switch (key->op) {
  case OP_IADD:
  case OP_ISUB:
  case OP_IMUL:
  case OP_IMUL_32:
    return int_corners(key->op, a, b);
  case OP_IMIN:
    return int_range(MIN(a.low.i, b.low.i), MIN(a.high.i, b.high.i));
  case OP_IMAX:
    return int_range(MAX(a.low.i, b.low.i), MAX(a.high.i, b.high.i));
  case OP_BIT_AND:
    return bit_and_range(a, b);
  case OP_BIT_OR:
  case OP_BIT_XOR:
    if (a.low.i < 0 || b.low.i < 0)
      break;
    return int_range(0, all_bits(a.high.i | b.high.i));
  case OP_SHIFT_LEFT:
  case OP_SHIFT_RIGHT:
    return shift_range(key->op, a, b);
  case OP_IMOD:
    if (b.low.i < 0)
      break;
    return int_range(0, MAX(b.high.i, 1) - 1);
  case OP_IDIV:
    if (b.low.i <= 0)
      break;
    return int_range(a.low.i < 0 ? a.low.i : a.low.i / b.high.i, MAX(a.high.i, 0) / b.low.i);
  case OP_TO_INT:
  case OP_TO_INT_SMALL:
    return int_range(saturate(a.low.f), saturate(a.high.f));
  default:
    break;
  }
  return range_of_any(TYPE_INT);
}

Range range_of_node(const NodeKey *key) {
  Type type = key->type;
  if (key->op == OP_CONSTANT) {
    if (type == TYPE_FLOAT && isnan(key->constant.f))
      return floats(0, 0, true);
    return (Range){key->constant, key->constant};
  }
  if (!key->in[0] || (type != TYPE_INT && type != TYPE_FLOAT))
    return range_of_any(type);

  Range a = key->in[0]->range;
  Range b = key->in[1] ? key->in[1]->range : a;
  if (key->op == OP_SELECT)
    return range_hull(type, a, b);
  if (type == TYPE_FLOAT)
    return float_result(key, a, b);
  return int_result(key, a, b);
}
