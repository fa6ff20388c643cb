/* What the fast encoder writes, zlib must read back. */
#include "unit.h"

#include "image/png/deflate.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

typedef enum { NOISE, SKEWED, RUN, COPY, STRETCH_KINDS } StretchKind;

enum { TRIALS = 2000, MOST_ROWS = 40, RUN_DISTANCE = 4, RAW_STREAM = -15 };

/* From 1 to below 2^bits, with small sizes as likely as large ones. */
static size_t random_size(uint64_t *seed, int bits) {
  int limit = 1 << random_below(seed, bits);
  return 1 + (size_t)random_below(seed, limit);
}

/* Each value is half as likely as the one before, which makes for long Huffman codes. */
static uint8_t skewed_byte(uint64_t *seed) {
  return (uint8_t)__builtin_ctzll(random_bits(seed) | 1U << 30);
}

/* Stretches of noise, of rare and common bytes, of runs and of copies from far and near. */
static void fill(uint8_t *bytes, size_t size, uint64_t *seed) {
  size_t at = 0;
  while (at < size) {
    StretchKind kind = (StretchKind)random_below(seed, STRETCH_KINDS);
    size_t length = random_size(seed, 14);
    size_t end = MIN(size, at + length);
    size_t distance = kind == RUN ? RUN_DISTANCE : random_size(seed, 17);

    for (; at < end; at++) {
      if (kind == NOISE)
        bytes[at] = (uint8_t)random_bits(seed);
      else if (kind == SKEWED || distance > at)
        bytes[at] = skewed_byte(seed);
      else
        bytes[at] = bytes[at - distance];
    }
  }
}

static void assert_inflates_to(const Bytes *packed, const uint8_t *expected, size_t size) {
  uint8_t *read_back = malloc(size);
  z_stream stream = {.next_in = (Bytef *)packed->items,
                     .avail_in = (uInt)packed->count,
                     .next_out = read_back,
                     .avail_out = (uInt)size};
  assert_int_equal(inflateInit2(&stream, RAW_STREAM), Z_OK);
  assert_int_equal(inflate(&stream, Z_FINISH), Z_STREAM_END);
  assert_int_equal(stream.avail_in + stream.avail_out, 0);
  assert_memory_equal(expected, read_back, size);

  inflateEnd(&stream);
  free(read_back);
}

static void round_trip(FastDeflater *deflater, uint64_t *seed) {
  static const size_t pixel_sizes[] = {1, 2, 3, 4, 6, 8};
  size_t pixel_size = pixel_sizes[random_below(seed, COUNT_OF(pixel_sizes))];
  size_t row_size = 1 + pixel_size * random_size(seed, 11);
  size_t rows = 1 + (size_t)random_below(seed, MOST_ROWS);
  size_t size = rows * row_size;
  uint8_t *bytes = malloc(size);
  fill(bytes, size, seed);

  Bytes packed = {0};
  size_t row = 0;
  while (row < rows) {
    size_t count = 1 + (size_t)random_below(seed, (int)(rows - row));
    size_t history = (size_t)random_below(seed, (int)row + 1);
    DeflateInput input = {.bytes = bytes + (row - history) * row_size,
                          .history = history * row_size,
                          .size = (history + count) * row_size,
                          .row_size = row_size,
                          .pixel_size = pixel_size,
                          .is_last = row + count == rows};
    assert_true(deflate_fast(deflater, &input, &packed));
    row += count;
  }

  assert_inflates_to(&packed, bytes, size);
  free(packed.items);
  free(bytes);
}

TEST(bands_join_into_one_stream) {
  FastDeflater *deflater = fast_deflater_new();
  uint64_t seed = 1;
  for (int i = 0; i < TRIALS; i++)
    round_trip(deflater, &seed);
  fast_deflater_free(deflater);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(bands_join_into_one_stream)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
