/* The membrane's solver, against Gaussian elimination. */
#include "unit.h"

#include "form/surface/membrane.h"

#include <math.h>
#include <stdlib.h>

enum { LONGEST_SIDE = 14, MOST_NODES = LONGEST_SIDE * LONGEST_SIDE, LOAD = MOST_NODES };

/* One for each node, with its load in the last column. */
typedef double Equation[MOST_NODES + 1];

static void add_link(Membrane *membrane, Equation *equations, int a, int b, uint64_t *seed) {
  bool is_cut = random_below(seed, 4) == 0;
  float weight = is_cut ? 0 : (float)random_between(seed, 0.03, 1);
  *membrane_link(membrane, (size_t)a, (size_t)b) = weight;
  equations[a][a] += weight;
  equations[b][b] += weight;
  equations[a][b] -= weight;
  equations[b][a] -= weight;
}

/* Every node has at least a slight anchor, so that there is one answer however it is cut. */
static void fill(Membrane *membrane, float *loads, Equation *equations, uint64_t *seed) {
  for (int y = 1; y < membrane->height - 1; y++) {
    for (int x = 1; x < membrane->width - 1; x++) {
      int node = y * membrane->width + x;
      if (x + 2 < membrane->width)
        add_link(membrane, equations, node, node + 1, seed);
      if (y + 2 < membrane->height)
        add_link(membrane, equations, node, node + membrane->width, seed);
      membrane->anchors[node] = random_below(seed, 12) ? 0.002F : 5;
      loads[node] = (float)random_between(seed, -1, 1);
      equations[node][node] += membrane->anchors[node];
      equations[node][LOAD] = loads[node];
    }
  }
}

/* The matrix is positive definite, so it needs no pivoting. The ring's equations are empty. */
static void eliminate(Equation *equations, int count) {
  for (int pivot = 0; pivot < count; pivot++) {
    for (int row = 0; row < count; row++) {
      if (row == pivot || equations[row][pivot] == 0)
        continue;
      double factor = equations[row][pivot] / equations[pivot][pivot];
      for (int column = pivot; column <= LOAD; column++)
        equations[row][column] -= factor * equations[pivot][column];
    }
  }
}

TEST(a_cut_membrane_rests_where_elimination_says) {
  for (uint64_t number = 0; number < 100; number++) {
    uint64_t seed = number;
    int width = 3 + random_below(&seed, LONGEST_SIDE - 2);
    int height = 3 + random_below(&seed, LONGEST_SIDE - 2);
    Equation *equations = calloc(MOST_NODES, sizeof *equations);
    assert_non_null(equations);
    float values[MOST_NODES] = {0};
    Membrane membrane;
    Error error;
    assert_true(membrane_make(&membrane, width, height, &error));
    fill(&membrane, values, equations, &seed);

    assert_true(membrane_prepare(&membrane, &error));
    assert_true(membrane_solve(&membrane, (float *[]){values}, 1, 1e-5F, &error));
    eliminate(equations, width * height);
    for (int i = 0; i < width * height; i++) {
      double expected = equations[i][i] > 0 ? equations[i][LOAD] / equations[i][i] : 0;
      assert_true(fabs(values[i] - expected) < 1e-3 * (1 + fabs(expected)));
    }
    membrane_free(&membrane);
    free(equations);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_cut_membrane_rests_where_elimination_says)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
