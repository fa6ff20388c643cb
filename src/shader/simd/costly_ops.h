/* What each heavy operation does to one vector. Part of kernels.c.
 *
 * Where a fast path does not hold for a lane, that lane alone takes the slow one, so that no result
 * depends on its neighbours. */
#pragma once

#include "shader/simd/cheap_ops.h"

/* SLEEF's pow and exp overflow a little too soon. */
#define RECHECK_INFINITIES(result, expression)                                                     \
  if (bits_of_mask(floats_abs(result) == HUGE_VAL))                                                \
  EACH_LANE if (isinf((result)[lane]))(result)[lane] = (expression)

OPERATION(POW) {
  Floats power = LIBRARY_2(pow, a, b);
  RECHECK_INFINITIES(power, pow(a[lane], b[lane]));
  return blend(b == 2, a * a, power); /* as Lua does */
}

OPERATION(EXP) {
  Floats power = LIBRARY_1(exp, a);
  RECHECK_INFINITIES(power, exp(a[lane]));
  return power;
}

OPERATION(TAN) {
  return LIBRARY_1(tan, a);
}
OPERATION(ASIN) {
  return LIBRARY_1(asin, a);
}
OPERATION(ACOS) {
  return LIBRARY_1(acos, a);
}
OPERATION(ATAN) {
  return LIBRARY_2(atan2, a, b);
}
OPERATION(LOG) {
  return LIBRARY_1(log, a);
}
OPERATION(LOG2) {
  return LIBRARY_1(log2, a);
}

/* The C library's own, since they may be two places from the truth, and so from SLEEF's. */
#define LANE_BY_LANE(name, expression)                                                             \
  OPERATION(name) {                                                                                \
    EACH_LANE a[lane] = (expression);                                                              \
    return a;                                                                                      \
  }
LANE_BY_LANE(LOG10, log10(a[lane]))
LANE_BY_LANE(LOG_BASE, log(a[lane]) / log(b[lane]))
LANE_BY_LANE(SINH, sinh(a[lane]))
LANE_BY_LANE(COSH, cosh(a[lane]))
LANE_BY_LANE(TANH, tanh(a[lane]))

enum { POWER_GROUP = 4 };
#define EACH_OF_GROUP _Pragma("GCC unroll 4") for (int i = 0; i < POWER_GROUP; i++)

/* Squares and multiplies while carrying each product's rounding error, and rounds once. */
ALWAYS_INLINE void whole_powers(const Floats bases[POWER_GROUP], Floats power,
                                Floats results[POWER_GROUP]) {
  unsigned bits = (unsigned)(int)power[0];
  Floats high[POWER_GROUP], low[POWER_GROUP];
  EACH_OF_GROUP high[i] = bases[i], low[i] = splat(0);
  for (int bit = HAS_FMA ? 30 - __builtin_clz(bits) : -1; bit >= 0; bit--) {
    EACH_OF_GROUP {
      Floats square = high[i] * high[i];
      low[i] = floats_fma(high[i] + high[i], low[i], floats_fma(high[i], high[i], -square));
      high[i] = square;
    }
    if (bits >> bit & 1)
      EACH_OF_GROUP {
        Floats product = high[i] * bases[i];
        low[i] = floats_fma(low[i], bases[i], floats_fma(high[i], bases[i], -product));
        high[i] = product;
      }
  }
  Ints is_easy[POWER_GROUP], are_easy = splat_int(-HAS_FMA);
  EACH_OF_GROUP {
    Floats size = floats_abs(high[i]);
    is_easy[i] = (((size > 0x1p-960) & (size < 0x1p1020)) | (bases[i] == 0)) & -HAS_FMA;
    are_easy &= is_easy[i];
    results[i] = with_sign_of(high[i] + low[i], high[i]);
  }
  if (bits_of_mask(~are_easy))
    EACH_OF_GROUP results[i] = blend(is_easy[i], results[i], do_POW(bases[i], power, power));
}

/* The quotient is right or one too large, and either way the fused remainder is exact. */
OPERATION(FMOD) {
  if (!HAS_FMA) {
    EACH_LANE a[lane] = fmod(a[lane], b[lane]);
    return a;
  }
  Floats dividend = floats_abs(a), divisor = floats_abs(b),
         quotient = floats_floor(dividend / divisor);
  Floats rest = floats_fma(-quotient, divisor, dividend);
  Floats result = with_sign_of(blend(rest < 0, rest + divisor, rest), a);
  Ints is_easy = (quotient < 0x1p52) & (divisor < HUGE_VAL);
  if (bits_of_mask(~is_easy))
    EACH_LANE if (!is_easy[lane]) result[lane] = fmod(a[lane], b[lane]);
  return result;
}

OPERATION(MOD) {
  Floats rest = do_FMOD(a, b, c);
  return blend(((rest > 0) & (b < 0)) | ((rest < 0) & (b > 0)), rest + b, rest);
}

ALWAYS_INLINE int64_t floor_divide(int64_t a, int64_t b) {
  if (b == 0 || b == -1)
    return (int64_t)(0 - (uint64_t)a);
  return a / b - ((a ^ b) < 0 && a % b);
}

/* Below 2^50 a quotient of doubles never rounds up to the next whole number. */
OPERATION(IDIV) {
  const uint64_t small = (uint64_t)1 << 50;
  Ints is_small = (((Bits)a + small) | ((Bits)b + small)) >> 51 == 0;
  Ints quotient = small_to_int(floats_floor(small_to_float((Ints)a) / small_to_float((Ints)b)));
  if (bits_of_mask(~is_small))
    EACH_LANE quotient[lane] = floor_divide(((Ints)a)[lane], ((Ints)b)[lane]);
  return (Floats)quotient;
}

OPERATION(IMOD) {
  return (Floats)((Bits)a - (Bits)do_IDIV(a, b, c) * (Bits)b);
}

/* 1/first! - z/(first + 2)! + z^2/(first + 4)! ..., to seven or eight terms of Taylor's series. */
ALWAYS_INLINE Floats factorial_series(Floats z, int first, int terms) {
  double coefficients[8], factorial = 1;
#pragma GCC unroll 20
  for (int n = 2; n < first + 2 * terms; n++) {
    factorial *= n;
    if (n >= first && (n - first) % 2 == 0)
      coefficients[(n - first) / 2] = 1 / factorial;
  }
  Floats sum = splat(coefficients[terms - 1]);
#pragma GCC unroll 8
  for (int i = terms - 2; i >= 0; i--)
    sum = floats_fma(-z, sum, splat(coefficients[i]));
  return sum;
}

/* Several times as fast as SLEEF's, because it leaves large angles to SLEEF. The angle less its
 * quarter turns is kept as `rest` plus `tail`, which holds the error under one ULP. */
ALWAYS_INLINE void sin_cos(Floats angle, Floats *sine, Floats *cosine) {
  static const double quarter[3] = {0x1.921fb54442d18p0, 0x1.1a62633145c07p-54,
                                    -0x1.f1976b7ed8fbcp-110};
  if (!HAS_FMA) {
    *sine = LIBRARY_1(sin, angle), *cosine = LIBRARY_1(cos, angle);
    return;
  }
  Floats shifted = floats_fma(angle, splat(M_2_PI), splat(WHOLE_NUMBER_SHIFT));
  Floats turns = shifted - WHOLE_NUMBER_SHIFT;
  Floats first = floats_fma(-turns, splat(quarter[0]), angle), second = turns * quarter[1];
  Floats rest = first - second;
  Floats tail = ((first - rest) - second) -
                floats_fma(turns, splat(quarter[2]), floats_fma(turns, splat(quarter[1]), -second));
  Floats z = rest * rest, half = 0.5 * z, rounded = 1 - half;
  Floats s = rest + floats_fma(-(z * rest), factorial_series(z, 3, 8), tail * rounded);
  Floats c = rounded + (((1 - rounded) - half) +
                        floats_fma(z * z, factorial_series(z, 4, 7), -(rest * tail)));
  Bits quadrant = (Bits)shifted, sign = (Bits)splat_int(INT64_MIN);
  Ints is_odd = (quadrant & 1) == 1;
  s = blend(angle == 0, angle, s);
  *sine = (Floats)((Bits)blend(is_odd, c, s) ^ (quadrant << 62 & sign));
  *cosine = (Floats)((Bits)blend(is_odd, s, c) ^ ((quadrant + 1) << 62 & sign));
  Ints is_large = floats_abs(angle) > 0x1p30;
  if (!bits_of_mask(is_large))
    return;
  *sine = blend(is_large, LIBRARY_1(sin, angle), *sine);
  *cosine = blend(is_large, LIBRARY_1(cos, angle), *cosine);
}
