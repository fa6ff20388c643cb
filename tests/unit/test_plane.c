/* Operations on planes, against their definitions worked out pixel by pixel. */
#include "unit.h"

#include "image/raster/plane.h"

#include <stdlib.h>

static const int sizes[][2] = {{1, 1}, {1, 40}, {40, 1}, {37, 29}, {2100, 3}};

/* About one pixel in `rarity` is not zero. */
static Plane speckled(const int size[2], int rarity, unsigned *seed) {
  Plane plane;
  Error error;
  assert_true(plane_make(&plane, size[0], size[1], &error));
  for (size_t i = 0; i < plane_area(&plane); i++) {
    if (rand_r(seed) % rarity == 0)
      plane.values[i] = (uint8_t)rand_r(seed);
  }
  return plane;
}

static int largest_near(const Plane *plane, int x, int y, int radius) {
  int largest = 0;
  for (int row = MAX(y - radius, 0); row <= MIN(y + radius, plane->height - 1); row++) {
    for (int column = x - radius; column <= x + radius; column++)
      largest = MAX(largest, plane_at(plane, column, row));
  }
  return largest;
}

TEST(dilation_gives_the_largest_value_in_a_square) {
  static const int radii[] = {0, 1, 2, 5, 16, 100, 1100};
  unsigned seed = 1;
  for (size_t s = 0; s < COUNT_OF(sizes); s++) {
    for (size_t r = 0; r < COUNT_OF(radii); r++) {
      Plane plane = speckled(sizes[s], 20, &seed);
      Plane dilated;
      Error error;
      assert_true(plane_copy(&dilated, &plane, &error));
      plane_dilate(&dilated, radii[r]);

      for (int i = 0; i < (int)plane_area(&plane); i++)
        assert_int_equal(dilated.values[i],
                         largest_near(&plane, i % plane.width, i / plane.width, radii[r]));
      free(plane.values);
      free(dilated.values);
    }
  }
}

TEST(the_bounds_hold_just_what_is_not_zero) {
  unsigned seed = 2;
  for (size_t trial = 0; trial < 100; trial++) {
    Plane plane = speckled(sizes[trial % COUNT_OF(sizes)], 300, &seed);
    Rectangle expected = {0};
    for (int i = 0; i < (int)plane_area(&plane); i++) {
      if (plane.values[i])
        expected = rectangle_union(expected, (Rectangle){i % plane.width, i / plane.width, 1, 1});
    }
    Rectangle bounds = plane_bounds(&plane);
    assert_memory_equal(&bounds, &expected, sizeof bounds);
    free(plane.values);
  }
}

/* Wets the pixels that water reaches in one step. Returns whether there were any. */
static bool seep(Plane *wet, const Plane *plane, const Plane *ground, int level, int spring) {
  bool has_spread = false;
  for (int i = 0; i < (int)plane_area(plane); i++) {
    if (wet->values[i] || !plane->values[i] || ground->values[i] > level)
      continue;
    int x = i % plane->width;
    int y = i / plane->width;
    bool is_on_border = !x || !y || x == plane->width - 1 || y == plane->height - 1;
    int beside = plane_at(wet, x - 1, y) + plane_at(wet, x + 1, y) + plane_at(wet, x, y - 1) +
                 plane_at(wet, x, y + 1);
    wet->values[i] = is_on_border || beside || ground->values[i] <= spring;
    has_spread |= wet->values[i];
  }
  return has_spread;
}

TEST(a_flood_clears_what_water_seeps_to) {
  unsigned seed = 3;
  for (size_t trial = 0; trial < 100; trial++) {
    const int *size = sizes[trial % COUNT_OF(sizes)];
    int level = 100 + (int)trial;
    int spring = trial % 2 ? NO_SPRINGS : 10;
    Plane ground = speckled(size, 1, &seed);
    Plane plane = speckled(size, 1, &seed);
    Plane wet;
    Plane flooded;
    Error error;
    assert_true(plane_make(&wet, size[0], size[1], &error));
    assert_true(plane_copy(&flooded, &plane, &error));
    assert_true(plane_flood(&flooded, &ground, level, spring, &error));

    while (seep(&wet, &plane, &ground, level, spring))
      continue;
    for (size_t i = 0; i < plane_area(&plane); i++)
      assert_int_equal(flooded.values[i], wet.values[i] ? 0 : plane.values[i]);
    free(ground.values);
    free(plane.values);
    free(wet.values);
    free(flooded.values);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(dilation_gives_the_largest_value_in_a_square),
                                     cmocka_unit_test(the_bounds_hold_just_what_is_not_zero),
                                     cmocka_unit_test(a_flood_clears_what_water_seeps_to)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
