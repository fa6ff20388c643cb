/* One vector of lanes, as wide as the instruction set that this file is being compiled for. */
#pragma once

#include "base/simd.h"
#include "shader/simd/machine.h"

#include <math.h>

/* WIDTH is the number of lanes in a vector. */
#if defined(__AVX512DQ__)
#define WIDTH 8
#define X86(name) _mm512_##name
#define X86_INTS __m512i
#define SLEEF(name) Sleef_finz_##name##d8_u10avx512f
#elif defined(__AVX2__) && defined(__FMA__)
#define WIDTH 4
#define X86(name) _mm256_##name
#define X86_INTS __m256i
#define SLEEF(name) Sleef_finz_##name##d4_u10avx2
#else
#define WIDTH 2
#endif

/* Integers travel as Floats too. A cast between these keeps the bits. */
typedef double Floats __attribute__((vector_size(8 * WIDTH), may_alias));
typedef int64_t Ints __attribute__((vector_size(8 * WIDTH), may_alias));
typedef uint64_t Bits __attribute__((vector_size(8 * WIDTH), may_alias));

#define EACH_LANE for (int lane = 0; lane < WIDTH; lane++)

/* The value in every lane. */
ALWAYS_INLINE Ints splat_int(int64_t value) {
  return (Ints){0} + value;
}
ALWAYS_INLINE Floats splat(double value) {
  return (Floats)splat_int((Scalar){.f = value}.i);
}

/* Each lane of the mask is all ones or all zeros, as a comparison leaves it. */
ALWAYS_INLINE Floats blend(Ints mask, Floats set, Floats clear) {
  return (Floats)((mask & (Ints)set) | (~mask & (Ints)clear));
}

/* A lane for each bit from `first` on. bits_of_mask is the reverse. */
ALWAYS_INLINE Ints mask_of_bits(uint32_t bits, int first) {
  Ints lane_bits = {0};
  EACH_LANE {
    lane_bits[lane] = (int64_t)1 << (first + lane);
  }
  return (splat_int(bits) & lane_bits) == lane_bits;
}

#ifdef X86
#include <immintrin.h>
/* The finz functions give each lane the same result whatever its neighbours hold. */
#include <sleef.h>

#define HAS_FMA 1
#define LIBRARY_1(name, a) SLEEF(name)(a)
#define LIBRARY_2(name, a, b) SLEEF(name)(a, b)

ALWAYS_INLINE uint32_t bits_of_mask(Ints mask) {
#if WIDTH == 8
  return _mm512_movepi64_mask((__m512i)mask);
#else
  return (uint32_t)_mm256_movemask_pd((__m256d)mask);
#endif
}

ALWAYS_INLINE Floats floats_sqrt(Floats a) {
  return X86(sqrt_pd)(a);
}
ALWAYS_INLINE Floats floats_floor(Floats a) {
  return X86(floor_pd)(a);
}
ALWAYS_INLINE Floats floats_ceil(Floats a) {
  return X86(ceil_pd)(a);
}
/* On a tie or NaN the instructions keep their second operand, and Lua keeps its first. */
ALWAYS_INLINE Floats floats_min(Floats a, Floats b) {
  return X86(min_pd)(b, a);
}
ALWAYS_INLINE Floats floats_max(Floats a, Floats b) {
  return X86(max_pd)(b, a);
}
ALWAYS_INLINE Floats floats_fma(Floats a, Floats b, Floats c) {
  return X86(fmadd_pd)(a, b, c);
}
ALWAYS_INLINE Bits multiply_32(Bits a, Bits b) {
  return (Bits)X86(mul_epu32)((X86_INTS)a, (X86_INTS)b);
}

#else

#define HAS_FMA 0
#define LIBRARY_1(name, a) ((Floats){name((a)[0]), name((a)[1])})
#define LIBRARY_2(name, a, b) ((Floats){name((a)[0], (b)[0]), name((a)[1], (b)[1])})

ALWAYS_INLINE uint32_t bits_of_mask(Ints mask) {
  return (uint32_t)((mask[0] & 1) | (mask[1] & 2));
}
ALWAYS_INLINE Floats floats_sqrt(Floats a) {
  return LIBRARY_1(sqrt, a);
}
ALWAYS_INLINE Floats floats_floor(Floats a) {
  return LIBRARY_1(floor, a);
}
ALWAYS_INLINE Floats floats_ceil(Floats a) {
  return LIBRARY_1(ceil, a);
}
ALWAYS_INLINE Floats floats_min(Floats a, Floats b) {
  return blend(b < a, b, a);
}
ALWAYS_INLINE Floats floats_max(Floats a, Floats b) {
  return blend(a < b, b, a);
}
ALWAYS_INLINE Floats floats_fma(Floats a, Floats b, Floats c) {
  return (Floats){fma(a[0], b[0], c[0]), fma(a[1], b[1], c[1])};
}
ALWAYS_INLINE Bits multiply_32(Bits a, Bits b) {
  return a * b;
}

#endif

ALWAYS_INLINE Floats floats_abs(Floats a) {
  return (Floats)((Ints)a & INT64_MAX);
}
ALWAYS_INLINE Floats with_sign_of(Floats a, Floats sign) {
  return (Floats)((Ints)floats_abs(a) | ((Ints)sign & INT64_MIN));
}

/* Adding 1.5 * 2^52 leaves a small whole number in the low bits of a double. */
#define WHOLE_NUMBER_SHIFT 0x1.8p52

ALWAYS_INLINE Floats small_to_float(Ints a) {
  return (Floats)((Bits)a + (Bits)splat(WHOLE_NUMBER_SHIFT)) - WHOLE_NUMBER_SHIFT;
}

ALWAYS_INLINE Ints small_to_int(Floats a) {
  return (Ints)((Bits)(a + WHOLE_NUMBER_SHIFT) - (Bits)splat(WHOLE_NUMBER_SHIFT));
}
