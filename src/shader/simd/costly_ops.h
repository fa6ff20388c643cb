/* What each costly operation does to one vector. Part of kernels.c.
 *
 * Where a fast path does not hold for a lane, that lane alone takes the slow one, so that no result
 * depends on its neighbours. */
#pragma once

#include "shader/simd/cheap_ops.h"

/* SLEEF's pow and exp overflow a little too soon. */
#define RECHECK_INFINITIES(result, expression)                                                     \
  do {                                                                                             \
    if (bits_of_mask(floats_abs(result) == HUGE_VAL)) {                                            \
      EACH_LANE {                                                                                  \
        if (isinf((result)[lane]))                                                                 \
          (result)[lane] = (expression);                                                           \
      }                                                                                            \
    }                                                                                              \
  } while (0)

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
    EACH_LANE {                                                                                    \
      a[lane] = (expression);                                                                      \
    }                                                                                              \
    return a;                                                                                      \
  }
LANE_BY_LANE(LOG10, log10(a[lane]))
LANE_BY_LANE(LOG_BASE, log(a[lane]) / log(b[lane]))
LANE_BY_LANE(SINH, sinh(a[lane]))
LANE_BY_LANE(COSH, cosh(a[lane]))
LANE_BY_LANE(TANH, tanh(a[lane]))

/* The vectors that whole_powers works on at once: enough to hide the latency of a product. */
enum { POWER_GROUP = 4 };
#define EACH_OF_GROUP _Pragma("GCC unroll 4") for (int i = 0; i < POWER_GROUP; i++)

/* Between these sizes a power's rounding errors neither underflow nor overflow. */
#define LEAST_EASY_POWER 0x1p-960
#define MOST_EASY_POWER 0x1p1020

/* Squares and multiplies while carrying each product's rounding error in `low`, and rounds once.
 * The power is the same in every lane. Without FMA no lane is easy, and POW does them all. */
ALWAYS_INLINE void whole_powers(const Floats bases[POWER_GROUP], Floats power,
                                Floats results[POWER_GROUP]) {
  unsigned bits = (unsigned)(int)power[0];
  Floats high[POWER_GROUP];
  Floats low[POWER_GROUP];
  EACH_OF_GROUP {
    high[i] = bases[i];
    low[i] = splat(0);
  }

  /* The base itself stands for the power's top bit. */
  int top_bit = HAS_FMA ? 31 - __builtin_clz(bits) : 0;
  for (int bit = top_bit - 1; bit >= 0; bit--) {
    EACH_OF_GROUP {
      Floats square = high[i] * high[i];
      low[i] = floats_fma(high[i] + high[i], low[i], floats_fma(high[i], high[i], -square));
      high[i] = square;
    }
    if (bits >> bit & 1) {
      EACH_OF_GROUP {
        Floats product = high[i] * bases[i];
        low[i] = floats_fma(low[i], bases[i], floats_fma(high[i], bases[i], -product));
        high[i] = product;
      }
    }
  }

  const int64_t may_be_easy = HAS_FMA ? -1 : 0;
  Ints is_easy[POWER_GROUP];
  Ints are_easy = splat_int(may_be_easy);
  EACH_OF_GROUP {
    Floats size = floats_abs(high[i]);
    Ints is_moderate = (size > LEAST_EASY_POWER) & (size < MOST_EASY_POWER);
    is_easy[i] = (is_moderate | (bases[i] == 0)) & may_be_easy;
    are_easy &= is_easy[i];
    results[i] = with_sign_of(high[i] + low[i], high[i]);
  }

  if (bits_of_mask(~are_easy)) {
    EACH_OF_GROUP {
      results[i] = blend(is_easy[i], results[i], do_POW(bases[i], power, power));
    }
  }
}

/* From here on doubles have no fraction, so a rounded quotient may be out by more than one. */
#define EASY_QUOTIENT_LIMIT 0x1p52

/* The quotient is right or one too large, and either way the fused remainder is exact. */
OPERATION(FMOD) {
  if (!HAS_FMA) {
    EACH_LANE {
      a[lane] = fmod(a[lane], b[lane]);
    }
    return a;
  }

  Floats dividend = floats_abs(a);
  Floats divisor = floats_abs(b);
  Floats quotient = floats_floor(dividend / divisor);
  Floats rest = floats_fma(-quotient, divisor, dividend);
  Floats result = with_sign_of(blend(rest < 0, rest + divisor, rest), a);

  Ints is_easy = (quotient < EASY_QUOTIENT_LIMIT) & (divisor < HUGE_VAL);
  if (bits_of_mask(~is_easy)) {
    EACH_LANE {
      if (!is_easy[lane])
        result[lane] = fmod(a[lane], b[lane]);
    }
  }
  return result;
}

/* Lua's remainder has the sign of the divisor. */
OPERATION(MOD) {
  Floats rest = do_FMOD(a, b, c);
  return blend(((rest > 0) & (b < 0)) | ((rest < 0) & (b > 0)), rest + b, rest);
}

ALWAYS_INLINE int64_t floor_divide(int64_t a, int64_t b) {
  /* Both could trap. Negation is right for -1, and no lane that divides by 0 is needed. */
  if (b == 0 || b == -1)
    return (int64_t)(0 - (uint64_t)a);
  return a / b - ((a ^ b) < 0 && a % b != 0);
}

/* Below 2 to this power a quotient of doubles never rounds up to the next whole number. */
enum { EASY_DIVISION_BITS = 50 };

OPERATION(IDIV) {
  const uint64_t small = (uint64_t)1 << EASY_DIVISION_BITS;
  Ints is_small = (((Bits)a + small) | ((Bits)b + small)) >> (EASY_DIVISION_BITS + 1) == 0;
  Ints quotient = small_to_int(floats_floor(small_to_float((Ints)a) / small_to_float((Ints)b)));

  if (bits_of_mask(~is_small)) {
    EACH_LANE {
      quotient[lane] = floor_divide(((Ints)a)[lane], ((Ints)b)[lane]);
    }
  }
  return (Floats)quotient;
}

OPERATION(IMOD) {
  return (Floats)((Bits)a - (Bits)do_IDIV(a, b, c) * (Bits)b);
}

/* Within an eighth of a turn, the later terms of Taylor's series are below the last place. */
enum { SINE_TERMS = 8, COSINE_TERMS = 7, MOST_TERMS = SINE_TERMS };

/* 1/first! - z/(first + 2)! + z^2/(first + 4)! ... The coefficients are found while compiling. */
ALWAYS_INLINE Floats factorial_series(Floats z, int first, int terms) {
  double coefficients[MOST_TERMS];
  double factorial = 1;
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

/* Up to this angle, three doubles of a quarter turn are enough to reduce it. */
#define LARGEST_EASY_ANGLE 0x1p30

/* The angle less its quarter turns, as the result plus `tail`, after Cody and Waite. */
ALWAYS_INLINE Floats reduce_angle(Floats angle, Floats turns, Floats *tail) {
  /* Their sum is pi / 2. */
  static const double quarter[3] = {0x1.921fb54442d18p0, 0x1.1a62633145c07p-54,
                                    -0x1.f1976b7ed8fbcp-110};
  Floats first = floats_fma(-turns, splat(quarter[0]), angle);
  Floats second = turns * quarter[1];
  Floats rest = first - second;
  *tail = ((first - rest) - second) -
          floats_fma(turns, splat(quarter[2]), floats_fma(turns, splat(quarter[1]), -second));
  return rest;
}

/* Several times as fast as SLEEF's, because it leaves large angles to SLEEF. Keeping the reduced
 * angle's tail holds the error under one ULP. */
ALWAYS_INLINE void sin_cos(Floats angle, Floats *sine, Floats *cosine) {
  if (!HAS_FMA) {
    *sine = LIBRARY_1(sin, angle);
    *cosine = LIBRARY_1(cos, angle);
    return;
  }

  Floats shifted = floats_fma(angle, splat(M_2_PI), splat(WHOLE_NUMBER_SHIFT));
  Floats turns = shifted - WHOLE_NUMBER_SHIFT;
  Floats tail;
  Floats rest = reduce_angle(angle, turns, &tail);

  Floats square = rest * rest;
  Floats half = 0.5 * square;
  Floats rounded = 1 - half;
  Floats rest_sine =
      rest + floats_fma(-(square * rest), factorial_series(square, 3, SINE_TERMS), tail * rounded);
  Floats rest_cosine =
      rounded +
      (((1 - rounded) - half) +
       floats_fma(square * square, factorial_series(square, 4, COSINE_TERMS), -(rest * tail)));

  /* The low bits of `shifted` count quarter turns: bit 0 swaps the results, and bit 1 negates. */
  Bits quadrant = (Bits)shifted;
  Bits sign = (Bits)splat_int(INT64_MIN);
  Ints is_odd = (quadrant & 1) == 1;
  rest_sine = blend(angle == 0, angle, rest_sine); /* keeps the sign of a zero */
  *sine = (Floats)((Bits)blend(is_odd, rest_cosine, rest_sine) ^ (quadrant << 62 & sign));
  *cosine = (Floats)((Bits)blend(is_odd, rest_sine, rest_cosine) ^ ((quadrant + 1) << 62 & sign));

  Ints is_large = floats_abs(angle) > LARGEST_EASY_ANGLE;
  if (!bits_of_mask(is_large))
    return;
  *sine = blend(is_large, LIBRARY_1(sin, angle), *sine);
  *cosine = blend(is_large, LIBRARY_1(cos, angle), *cosine);
}
