/* A form's heights and parts, against the geometry of a sphere. */
#include "unit.h"

#include "form/surface/inflate.h"

#include <stdlib.h>

enum { SIDE = 128, RADIUS = 50 };

static double from_centre(int x, int y) {
  return hypot(x + 0.5 - SIDE / 2.0, y + 0.5 - SIDE / 2.0);
}

static Form inflated_disc(ShapeOptions options) {
  Rgba *pixels = calloc((size_t)SIDE * SIDE, sizeof *pixels);
  assert_non_null(pixels);
  for (int i = 0; i < SIDE * SIDE; i++) {
    double covered = RADIUS + 0.5 - from_centre(i % SIDE, i / SIDE);
    pixels[i] = (Rgba){200, 100, 50, (uint8_t)nearest_code(covered, 8)};
  }

  Artwork art = {{pixels, SIDE, SIDE, 8}};
  Form form;
  Error error;
  assert_true(form_outline(&form, &(FormSources){&art, .options = options}, NULL, &error));
  assert_true(form_inflate(&form, &options, NULL, &error));
  artwork_free(&art);
  return form;
}

TEST(a_disc_has_the_heights_of_a_sphere_times_the_height_option) {
  static const double scales[] = {1, 0.5, 2};
  for (size_t k = 0; k < COUNT_OF(scales); k++) {
    Form form = inflated_disc((ShapeOptions){.flattening = 1 - scales[k]});
    for (int i = 0; i < SIDE * SIDE; i++) {
      double distance = from_centre(i % SIDE, i / SIDE);
      if (distance > RADIUS + 1)
        assert_true(form.heights[i] == 0);
      if (distance < RADIUS - 1)
        assert_true(
            fabs(form.heights[i] / scales[k] - sqrt(RADIUS * RADIUS - distance * distance)) < 0.3);
    }
    form_free(&form);
  }
}

TEST(a_pixel_has_a_part_exactly_where_it_is_covered) {
  Form form = inflated_disc((ShapeOptions){0});
  assert_int_equal(form.parts.count, 1);
  for (int i = 0; i < SIDE * SIDE; i++)
    assert_int_equal(form.part_numbers[i], form.silhouette.coverage.values[i] ? 1 : NO_PART);
  form_free(&form);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_disc_has_the_heights_of_a_sphere_times_the_height_option),
      cmocka_unit_test(a_pixel_has_a_part_exactly_where_it_is_covered)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
