#include "unit.h"

#include "base/row_index.h"

enum { SHAPES = 500, ROWS = 3000 };

static void count_visit(void *context, uint32_t id) { ((int *)context)[id]++; }

TEST(visits_exactly_the_shapes_that_touch_the_rows) {
  uint64_t seed = 1;
  RowExtent extents[SHAPES];
  for (uint32_t i = 0; i < SHAPES; i++) {
    int top = random_below(&seed, ROWS), height = random_below(&seed, 1 << i % 12);
    extents[i] = (RowExtent){top, top + height, i};
  }
  RowIndex index;
  assert_true(row_index_build(&index, extents, SHAPES));
  for (int top = 0; top < ROWS; top += 3) {
    int bottom = top + random_below(&seed, 40), visits[SHAPES] = {0};
    row_index_visit(&index, top, bottom, count_visit, visits);
    for (int i = 0; i < SHAPES; i++)
      assert_int_equal(visits[i], extents[i].top <= bottom && extents[i].bottom >= top);
  }
  row_index_free(&index);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(visits_exactly_the_shapes_that_touch_the_rows),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
