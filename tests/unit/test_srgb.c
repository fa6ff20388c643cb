#include "unit.h"

#include "image/raster/srgb.h"

#include <math.h>

static unsigned encode(double value, int depth, int channel) {
  enum { COUNT = 19 }; /* long enough for a vector loop and its tail */
  double plane[COUNT];
  uint8_t pixels[8 * COUNT];
  for (int i = 0; i < COUNT; i++)
    plane[i] = value;
  srgb_encode_pixels((const double *[]){plane, plane, plane, plane}, COUNT, depth, pixels);
  size_t size = (size_t)depth / 2;
  assert_memory_equal(pixels, pixels + (COUNT - 1) * size, size);
  return depth == 8 ? pixels[channel]
                    : (unsigned)pixels[2 * channel] << 8 | pixels[2 * channel + 1];
}

/* The curve as IEC 61966-2-1 gives it. */
static double decode(double v) {
  return v <= 0.04045 ? v / 12.92 : pow((v + 0.055) / 1.055, 2.4);
}

TEST(values_on_either_side_of_each_boundary_round_to_the_nearest_code) {
  for (int depth = 8; depth <= 16; depth += 8) {
    int largest = (1 << depth) - 1;
    for (int code = 0; code < largest; code++) {
      double margin = depth == 8 ? 1e-9 : 0.01;
      double below = (code + 0.5 - margin) / largest;
      double above = (code + 0.5 + margin) / largest;
      assert_int_equal(encode(decode(below), depth, code % 3), code);
      assert_int_equal(encode(decode(above), depth, code % 3), code + 1);
      assert_int_equal(encode(below, depth, 3), code);
      assert_int_equal(encode(above, depth, 3), code + 1);
    }
  }
}

TEST(values_out_of_range_are_clamped) {
  for (int channel = 0; channel < 4; channel++) {
    assert_int_equal(encode(NAN, 8, channel), 0);
    assert_int_equal(encode(-INFINITY, 8, channel), 0);
    assert_int_equal(encode(-1e-300, 16, channel), 0);
    assert_int_equal(encode(1e300, 8, channel), 255);
    assert_int_equal(encode(INFINITY, 16, channel), 65535);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(values_on_either_side_of_each_boundary_round_to_the_nearest_code),
      cmocka_unit_test(values_out_of_range_are_clamped),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
