/* Big-endian numbers of 1 to 8 bytes. */
#pragma once

#include "base/common.h"

#include <assert.h>

static inline uint64_t get_big_endian(const uint8_t *bytes, size_t size) {
  assert(size <= sizeof(uint64_t));
  uint64_t value = 0;
  for (size_t i = 0; i < size; i++)
    value = value << 8 | bytes[i];
  return value;
}

static inline void put_big_endian(uint8_t *bytes, size_t size, uint64_t value) {
  assert(size <= sizeof value);
  for (size_t i = size; i > 0; i--) {
    bytes[i - 1] = (uint8_t)value;
    value >>= 8;
  }
}
