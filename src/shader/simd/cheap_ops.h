/* What each cheap operation and comparison does to one vector. Part of kernels.c. */
#pragma once

#include "shader/simd/vectors.h"

/* Every operation takes three vectors, so that one loop serves all. It ignores those it lacks. */
#define UNUSED __attribute__((unused))
#define OPERATION(name) ALWAYS_INLINE Floats do_##name(Floats a, UNUSED Floats b, UNUSED Floats c)

/* The upper and lower 32 bits of an integer, each exact as a double. The bits go into the low end
 * of a double whose last place is worth 2^32, or 1, and that double's own value is taken off. */
ALWAYS_INLINE Floats upper_half(Floats a) {
  Bits biased = ((Bits)a >> 32) ^ (Bits)splat(0x1p84 + 0x1p63);
  return (Floats)biased - (0x1p84 + 0x1p63);
}

ALWAYS_INLINE Floats lower_half(Floats a) {
  return (Floats)(((Bits)a & UINT32_MAX) | (Bits)splat(0x1p52)) - 0x1p52;
}

OPERATION(COPY) {
  return a;
}
OPERATION(NEG) {
  return -a;
}
OPERATION(ABS) {
  return floats_abs(a);
}
OPERATION(SQRT) {
  return floats_sqrt(a);
}
OPERATION(FLOOR) {
  return floats_floor(a);
}
OPERATION(CEIL) {
  return floats_ceil(a);
}
OPERATION(ADD) {
  return a + b;
}
OPERATION(SUB) {
  return a - b;
}
OPERATION(MUL) {
  return a * b;
}
OPERATION(DIV) {
  return a / b;
}
OPERATION(MIN) {
  return floats_min(a, b);
}
OPERATION(MAX) {
  return floats_max(a, b);
}

/* One correction by the exact remainder gives the correctly rounded quotient (Markstein). */
OPERATION(DIV_BY) {
  if (!HAS_FMA)
    return a / b;

  Floats quotient = a * c;
  Floats rest = floats_fma(-quotient, b, a);
  return floats_fma(rest, c, quotient);
}

OPERATION(IADD) {
  return (Floats)((Bits)a + (Bits)b);
}
OPERATION(ISUB) {
  return (Floats)((Bits)a - (Bits)b);
}
OPERATION(IMUL) {
  return (Floats)((Bits)a * (Bits)b);
}
OPERATION(IMUL_32) {
  return (Floats)multiply_32((Bits)a, (Bits)b);
}
OPERATION(IMIN) {
  return blend((Ints)b < (Ints)a, b, a);
}
OPERATION(IMAX) {
  return blend((Ints)a < (Ints)b, b, a);
}
OPERATION(BIT_AND) {
  return (Floats)((Bits)a & (Bits)b);
}
OPERATION(BIT_OR) {
  return (Floats)((Bits)a | (Bits)b);
}
OPERATION(BIT_XOR) {
  return (Floats)((Bits)a ^ (Bits)b);
}

/* Lanes that nobody needs may hold any count, and C leaves a shift past 63 undefined. */
OPERATION(SHIFT_LEFT) {
  return (Floats)((Bits)a << ((Bits)b & 63));
}
OPERATION(SHIFT_RIGHT) {
  return (Floats)((Bits)a >> ((Bits)b & 63));
}

OPERATION(TO_FLOAT_SMALL) {
  return small_to_float((Ints)a);
}
OPERATION(TO_INT_SMALL) {
  return (Floats)small_to_int(a);
}
OPERATION(TO_FLOAT) {
  return upper_half(a) + lower_half(a);
}

/* The nearest multiple of 2^32 and the rest are both small enough to convert. */
OPERATION(TO_INT) {
  Floats upper = (a * 0x1p-32 + WHOLE_NUMBER_SHIFT) - WHOLE_NUMBER_SHIFT;
  Bits upper_bits = (Bits)small_to_int(upper) << 32;
  Bits lower_bits = (Bits)small_to_int(a - upper * 0x1p32);
  return (Floats)(upper_bits + lower_bits);
}

/* If rounding the integer gives the float, what the rounding lost decides. */
OPERATION(ORDER) {
  Floats upper = upper_half(a);
  Floats lower = lower_half(a);
  Floats rounded = upper + lower;
  return blend(rounded == b, (upper - rounded) + lower, rounded - b);
}

OPERATION(LT) {
  return (Floats)(a < b);
}
OPERATION(LE) {
  return (Floats)(a <= b);
}
OPERATION(EQ) {
  return (Floats)(a == b);
}
OPERATION(ILT) {
  return (Floats)((Ints)a < (Ints)b);
}
OPERATION(IEQ) {
  return (Floats)((Ints)a == (Ints)b);
}
OPERATION(TEST_BIT) {
  return (Floats)(((Bits)a >> ((Bits)b & 63) & 1) == 1);
}

/* The last argument of each call only fills the place of a third input. */
#define APPLY_LEFT(outer, inner) outer(inner, c, c)
#define APPLY_RIGHT(outer, inner) outer(c, inner, c)
#define FUSE(inner, outer, side)                                                                   \
  OPERATION(inner##_##outer##_##side) {                                                            \
    return APPLY_##side(do_##outer, do_##inner(a, b, b));                                          \
  }
FUSED_OPS(FUSE)
