/* The row index, against the overlap of each shape worked out directly. */
#include "unit.h"

#include "base/row_index.h"

enum { SHAPES = 500, ROWS = 3000, LONGEST_RANGE = 100 };

/* Heights go up to each power of two in turn, so that many levels are in use. */
enum { HEIGHT_SCALES = 12 };

typedef struct {
  int rows[SHAPES];  /* how many each shape was given */
  int next_id[ROWS]; /* the least that may come next in each row */
} Visits;

static void count_visit(void *context, RowExtent piece) {
  Visits *visits = context;
  for (int row = piece.top; row <= piece.bottom; row++) {
    assert_true((int)piece.id >= visits->next_id[row]);
    visits->next_id[row] = (int)piece.id + 1;
    visits->rows[piece.id]++;
  }
}

TEST(visits_exactly_the_shapes_that_touch_the_rows) {
  uint64_t seed = 1;
  RowExtent extents[SHAPES];
  for (uint32_t i = 0; i < SHAPES; i++) {
    int top = random_below(&seed, ROWS);
    int height = random_below(&seed, 1 << i % HEIGHT_SCALES);
    extents[i] = (RowExtent){top, MIN(top + height, ROWS - 1), i};
  }

  RowIndex index;
  assert_true(row_index_build(&index, extents, SHAPES, ROWS));

  for (int top = 0; top < ROWS - LONGEST_RANGE; top += 7) {
    int bottom = top + random_below(&seed, LONGEST_RANGE);
    Visits visits = {0};
    row_index_visit(&index, top, bottom, count_visit, &visits);

    for (int i = 0; i < SHAPES; i++) {
      int shared = MIN(bottom, extents[i].bottom) - MAX(top, extents[i].top) + 1;
      assert_int_equal(visits.rows[i], MAX(shared, 0));
    }
  }
  row_index_free(&index);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(visits_exactly_the_shapes_that_touch_the_rows),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
