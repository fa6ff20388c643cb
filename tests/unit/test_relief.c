/* Creases, ridges and bumps on a level form, against their profiles. */
#include "unit.h"

#include "form/surface/relief_strokes.h"

#include <stdlib.h>

enum { SIDE = 200, AREA = SIDE * SIDE, LEVEL = 50, WIDTH = 20, UNCOVERED_FROM = 190 };

static Form level_form(void) {
  Form form = {SIDE, SIDE, .normals = calloc(AREA, sizeof *form.normals),
               .heights = calloc(AREA, sizeof *form.heights)};
  Error error;
  assert_true(plane_make(&form.silhouette.coverage, SIDE, SIDE, &error));
  for (int i = 0; i < AREA; i++) {
    form.normals[i] = normal_pack((Vec3){0, 0, 1});
    form.heights[i] = LEVEL;
    form.silhouette.coverage.values[i] = i % SIDE < UNCOVERED_FROM ? 255 : 0;
  }
  return form;
}

static void draw(Form *form, StrokeKind kind, float strength, Point *points, size_t count) {
  Stroke stroke = {kind, {points, count}, WIDTH, strength};
  Error error;
  assert_true(form_apply_relief(form, &(Corrections){.strokes = {&stroke, 1}}, &error));
}

static double rise_at(const Form *form, int x, int y) {
  return form->heights[form_index(form, x, y)] - LEVEL;
}

TEST(a_straight_stroke_has_its_profile_however_many_points_it_has) {
  Point points[1001];
  for (size_t count = 2; count <= COUNT_OF(points); count += 333) {
    for (size_t i = 0; i < count; i++)
      points[i] = (Point){20 + 160 * (float)i / (float)(count - 1), 100};
    Form crease = level_form();
    Form ridge = level_form();
    draw(&crease, STROKE_CREASE, 1, points, count);
    draw(&ridge, STROKE_RIDGE, -2, points, count);

    for (int y = 0; y < SIDE; y++) {
      double in = MAX(0, 1 - fabs(y + 0.5 - 100) / (WIDTH / 2.0));
      assert_true(fabs(rise_at(&crease, 100, y) + 0.2 * WIDTH * in * in * in) < 0.05);
      assert_true(fabs(rise_at(&ridge, 100, y) + 0.5 * WIDTH * in * in) < 0.05);
    }

    /* It only deepens from its tip to its middle, so there is no pit. */
    assert_true(fabs(rise_at(&crease, 19, 100)) < 0.02);
    for (int x = 1; x < 100; x++)
      assert_true(rise_at(&crease, x, 100) < rise_at(&crease, x - 1, 100) + 0.005);
    form_free(&crease);
    form_free(&ridge);
  }
}

TEST(a_bump_of_one_point_is_a_dome_and_a_crease_of_one_is_nothing) {
  Form form = level_form();
  draw(&form, STROKE_BUMP, 1, &(Point){60, 70}, 1);
  draw(&form, STROKE_CREASE, 1, &(Point){120, 70}, 1);
  for (int y = 0; y < SIDE; y++) {
    for (int x = 0; x < SIDE; x++) {
      double out = MIN(1, hypot(x + 0.5 - 60, y + 0.5 - 70) / (WIDTH / 2.0));
      assert_true(fabs(rise_at(&form, x, y) - 0.25 * WIDTH * pow(1 - out * out, 2)) < 0.08);
    }
  }
  form_free(&form);
}

TEST(normals_agree_with_heights) {
  Form form = level_form();
  draw(&form, STROKE_BUMP, 1, (Point[]){{30, 30}, {120, 40}, {110, 150}}, 3);
  for (int y = 1; y < SIDE - 1; y++) {
    for (int x = 1; x < SIDE - 1; x++) {
      Vec3 normal = form_normal(&form, x, y);
      Vec3 sloped = {rise_at(&form, x - 1, y) - rise_at(&form, x + 1, y),
                     rise_at(&form, x, y + 1) - rise_at(&form, x, y - 1), 2};
      assert_true(vec3_length(vec3_subtract(normal, vec3_unit(sloped))) < 0.08);
    }
  }
  form_free(&form);
}

TEST(there_is_no_facet_inside_a_corner) {
  Form form = level_form();
  draw(&form, STROKE_RIDGE, 1, (Point[]){{180, 50}, {50, 50}, {50, 180}}, 3);
  /* Across the bisector, where the plain distance would fold by 0.6 to 0.8. */
  for (int in = 53; in < 56; in++) {
    Vec3 fold = vec3_subtract(form_normal(&form, in + 1, in), form_normal(&form, in, in + 1));
    assert_true(vec3_length(fold) < 0.45);
  }
  form_free(&form);
}

TEST(a_closed_stroke_does_not_taper) {
  Form form = level_form();
  draw(&form, STROKE_RIDGE, 1,
       (Point[]){{100, 40}, {160, 40}, {160, 160}, {40, 160}, {40, 40}, {100, 40}}, 6);
  assert_true(fabs(rise_at(&form, 100, 40) - rise_at(&form, 100, 159)) < 0.01);
  form_free(&form);
}

TEST(relief_stays_on_the_silhouette_and_above_the_backdrop_and_needs_no_heights) {
  Point points[] = {{-1e6F, 100}, {1e6F, 100}};
  Form form = level_form();
  Form bare = level_form();
  free(bare.heights);
  bare.heights = NULL;
  draw(&form, STROKE_CREASE, 100, points, 2);
  draw(&bare, STROKE_CREASE, 100, points, 2);

  assert_true(rise_at(&form, UNCOVERED_FROM - 1, 100) == -LEVEL);
  assert_true(rise_at(&form, UNCOVERED_FROM, 100) == 0);
  assert_true(form_normal(&form, UNCOVERED_FROM, 100).y == 0);
  assert_memory_equal(form.normals, bare.normals, AREA * sizeof *form.normals);
  form_free(&form);
  form_free(&bare);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_straight_stroke_has_its_profile_however_many_points_it_has),
      cmocka_unit_test(a_bump_of_one_point_is_a_dome_and_a_crease_of_one_is_nothing),
      cmocka_unit_test(normals_agree_with_heights),
      cmocka_unit_test(there_is_no_facet_inside_a_corner),
      cmocka_unit_test(a_closed_stroke_does_not_taper),
      cmocka_unit_test(relief_stays_on_the_silhouette_and_above_the_backdrop_and_needs_no_heights)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
