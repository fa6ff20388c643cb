/* What the fast encoder writes, zlib must read back. */
#include "unit.h"

#include "image/png/deflate.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* Stretches of noise, of rare and common bytes, of runs and of copies from far and near. */
static void fill(uint8_t *bytes, size_t size, uint64_t *seed) {
  for (size_t at = 0; at < size;) {
    int kind = random_below(seed, 4);
    size_t length = 1 + (size_t)random_below(seed, 1 << random_below(seed, 14));
    size_t end = MIN(size, at + length);
    size_t distance = kind == 2 ? 4 : 1 + (size_t)random_below(seed, 1 << random_below(seed, 17));
    for (; at < end; at++)
      bytes[at] = kind == 0 ? (uint8_t)random_bits(seed)
                  : kind == 1 || distance > at
                      ? (uint8_t)__builtin_ctzll(random_bits(seed) | 1U << 30)
                      : bytes[at - distance];
  }
}

static void round_trip(FastDeflater *deflater, uint64_t *seed) {
  static const size_t pixel_sizes[] = {1, 2, 3, 4, 6, 8};
  size_t pixel_size = pixel_sizes[random_below(seed, COUNT_OF(pixel_sizes))];
  size_t row_size = 1 + pixel_size * (1 + (size_t)random_below(seed, 1 << random_below(seed, 11)));
  size_t rows = 1 + (size_t)random_below(seed, 40);
  size_t size = rows * row_size;
  uint8_t *bytes = malloc(size);
  uint8_t *read_back = malloc(size);
  fill(bytes, size, seed);
  Bytes packed = {0};
  for (size_t row = 0, count; row < rows; row += count) {
    count = 1 + (size_t)random_below(seed, (int)(rows - row));
    size_t history = (size_t)random_below(seed, (int)row + 1);
    DeflateInput input = {bytes + (row - history) * row_size,
                          history * row_size,
                          (history + count) * row_size,
                          row_size,
                          pixel_size,
                          row + count == rows};
    assert_true(deflate_fast(deflater, &input, &packed));
  }
  z_stream stream = {.next_in = (Bytef *)packed.items,
                     .avail_in = (uInt)packed.count,
                     .next_out = read_back,
                     .avail_out = (uInt)size};
  assert_int_equal(inflateInit2(&stream, -15), Z_OK);
  assert_int_equal(inflate(&stream, Z_FINISH), Z_STREAM_END);
  assert_int_equal(stream.avail_in + stream.avail_out, 0);
  assert_memory_equal(bytes, read_back, size);
  inflateEnd(&stream);
  free(packed.items);
  free(bytes);
  free(read_back);
}

TEST(bands_join_into_one_stream) {
  FastDeflater *deflater = fast_deflater_new();
  uint64_t seed = 1;
  for (int i = 0; i < 2000; i++)
    round_trip(deflater, &seed);
  fast_deflater_free(deflater);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(bands_join_into_one_stream)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
