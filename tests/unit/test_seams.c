/* Meshes fitted to forms with steps, against the geometry that the forms were made from. */
#include "unit.h"

#include "form/surface/fit_mesh.h"
#include "geometry/mesh/scanline.h"
#include "geometry/mesh/write.h"

#include <stdlib.h>

enum { SIDE = 200, AREA = SIDE * SIDE };

/* `surface` is 0 outside. `gap` is the distance to the nearest step. */
typedef struct {
  int surface;
  Vec3 normal;
  double gap;
} Sample;

typedef Sample Scene(double x, double y);

static Sample spheres(double x, double y) {
  /* From the front: x, y and radius. The first lies wholly on the last. */
  static const double balls[][3] = {{55, 60, 18}, {100, 140, 45}, {140, 80, 48}, {72, 78, 62}};
  Sample outside = {0, {0, 0, 1}, INFINITY};
  for (int i = 0; i < 4; i++) {
    Vec3 normal = {(x - balls[i][0]) / balls[i][2], (balls[i][1] - y) / balls[i][2], 0};
    double out = vec3_length(normal);
    double gap = fabs(out - 1) * balls[i][2];
    if (gap < outside.gap)
      outside = (Sample){0, vec3_unit(normal), gap};
    normal.z = sqrt(MAX(0, 1 - out * out));
    if (out < 1)
      return (Sample){i + 1, normal, outside.gap};
  }
  return outside;
}

/* The left side turns away at x = 100, less and less down to y = 150. */
static Sample fading_step(double x, double y) {
  double fade = CLAMP((150 - y) / 100, 0, 1);
  double tilt = x < 100 ? 0.95 * fade * exp((x - 100) / 15) : 0;
  return (Sample){x < 100 ? 1 : 2, {tilt, 0, sqrt(1 - tilt * tilt)}, fabs(x - 100)};
}

static bool steps_between(Sample a, Sample b) {
  return a.surface != b.surface && vec3_length(vec3_subtract(a.normal, b.normal)) > 0.02;
}

static Form form_of(Scene *scene) {
  Form form = {SIDE, SIDE, .normals = calloc(AREA, sizeof *form.normals)};
  Error error;
  assert_true(plane_make(&form.silhouette.coverage, SIDE, SIDE, &error));
  assert_true(plane_make(&form.steps, SIDE, SIDE, &error));
  for (int i = 0; i < AREA; i++) {
    int row = i / SIDE;
    double x = i % SIDE + 0.5;
    double y = row + 0.5;
    Vec3 sum = {0};
    for (int k = 0; k < 4; k++)
      sum = vec3_add(sum, scene(x + (k % 2 ? 0.3 : -0.3), y + (k < 2 ? 0.3 : -0.3)).normal);
    form.normals[i] = normal_pack(vec3_unit(sum));

    Sample here = scene(x, y);
    form.silhouette.coverage.values[i] = here.surface ? 255 : 0;
    form.steps.values[i] = (uint8_t)(STEP_TO_RIGHT * steps_between(here, scene(x + 1, y)) +
                                     STEP_TO_BELOW * steps_between(here, scene(x, y + 1)));
  }
  return form;
}

static void assert_valid(const Mesh *mesh, MeshSyntax syntax) {
  Bytes bytes = {0};
  Text text;
  Mesh read;
  Error error;
  assert_true(mesh_format(mesh, syntax, NULL, &bytes, &error));
  assert_true(text_decode(&text, "mesh", bytes.items, bytes.count, &error));
  assert_true(mesh_parse(&read, &text, &error));
  text_free(&text);
  mesh_free(&read);
  free(bytes.items);
}

/* The normals of the fitted mesh, which is checked against all that fit_mesh promises. */
static Vec3 *fit_and_bake(const Form *form, int budget) {
  Mesh mesh;
  Scanline scanline;
  Error error;
  assert_true(fit_mesh(&mesh, form, budget, MESH_SHASTINA, NULL, &error));
  assert_in_range(mesh.triangles.count, 1, budget);
  assert_in_range(mesh.points.count, 3, MESH_SHASTINA_POINTS);
  assert_valid(&mesh, MESH_SHASTINA);
  assert_valid(&mesh, MESH_JSON);

  Vec3 *normals = calloc(AREA, sizeof *normals);
  assert_true(scanline_build(&scanline, &mesh, SIDE, SIDE, &error));
  for (int y = 0; y < SIDE; y++) {
    Band band = {.grid = {.width = SIDE, .height = SIDE, .step = 1}, .first_row = y, .rows = 1};
    uint32_t owners[SIDE];
    scanline_cover(&scanline, &band, owners);
    for (int x = 0; x < SIDE; x++) {
      assert_true(owners[x] || !plane_at(&form->silhouette.coverage, x, y));
      Vec3 *normal = &normals[y * SIDE + x];
      Samples samples = {{&normal->x, &normal->y, &normal->z}};
      scanline_directions(&scanline, &band, owners, (Span){x, y, 1}, INTERPOLATE_ON_SPHERE,
                          &samples);
    }
  }
  scanline_free(&scanline);
  mesh_free(&mesh);
  return normals;
}

static double degrees_between(Vec3 a, Vec3 b) {
  return acos(MIN(1, vec3_dot(a, b))) * 180 / M_PI;
}

TEST(overlapping_spheres_keep_their_normals_right_up_to_their_edges) {
  Form form = form_of(spheres);
  static const int budgets[] = {400, 1024, 5000};
  for (size_t k = 0; k < COUNT_OF(budgets); k++) {
    Vec3 *normals = fit_and_bake(&form, budgets[k]);
    double sum = 0;
    int count = 0;
    int wrong = 0;
    for (int i = 0; i < AREA; i++) {
      int row = i / SIDE;
      Sample truth = spheres(i % SIDE + 0.5, row + 0.5);
      if (!truth.surface || truth.gap < 1.2 || truth.gap > 4)
        continue;
      double miss = degrees_between(normals[i], truth.normal);
      sum += miss;
      wrong += miss > 25;
      count++;
    }
    assert_true(sum / count < 2);
    assert_in_range(wrong, 0, count / 500);
    free(normals);
  }
  form_free(&form);
}

TEST(a_straight_step_has_no_teeth_and_fades_out) {
  Form form = form_of(fading_step);
  Vec3 *normals = fit_and_bake(&form, 300);
  for (int i = 0; i < AREA; i++) {
    int row = i / SIDE;
    assert_true(degrees_between(normals[i], fading_step(i % SIDE + 0.5, row + 0.5).normal) < 12);
  }
  free(normals);
  form_free(&form);
}

TEST(any_steps_and_any_budget_give_a_valid_mesh_that_covers_the_shape) {
  static const int budgets[] = {2, 3, 10, 17, 60, 700, 100000};
  uint64_t seed = 1;
  for (int rarity = 2; rarity <= 200; rarity *= 10) {
    Form form = form_of(rarity == 2 ? fading_step : spheres);
    for (int i = 0; i < AREA; i++) {
      if (random_below(&seed, rarity))
        continue;
      form.steps.values[i] = (uint8_t)random_below(&seed, 4);
      form.normals[i] = normal_pack(vec3_unit((Vec3){random_between(&seed, -2, 2), 1, 1}));
    }
    for (size_t k = 0; k < COUNT_OF(budgets); k++)
      free(fit_and_bake(&form, budgets[k]));
    form_free(&form);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(overlapping_spheres_keep_their_normals_right_up_to_their_edges),
      cmocka_unit_test(a_straight_step_has_no_teeth_and_fades_out),
      cmocka_unit_test(any_steps_and_any_budget_give_a_valid_mesh_that_covers_the_shape)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
