/* cmocka, and seeded random numbers. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* Ours has the same name. */
#undef fail

#define TEST(name) static void name(void **state __attribute__((unused)))

static inline uint64_t random_bits(uint64_t *seed) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  uint64_t mixed = (*seed ^ *seed >> 32) * 0xd6e8feb86659fd93U;
  return mixed ^ mixed >> 32;
}

static inline int random_below(uint64_t *seed, int limit) {
  return (int)(random_bits(seed) % (uint64_t)limit);
}

static inline double random_between(uint64_t *seed, double low, double high) {
  return low + (high - low) * ((double)(random_bits(seed) >> 11) / 0x1p53);
}
