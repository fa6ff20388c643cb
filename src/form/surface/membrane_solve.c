/* Conjugate gradients, with one V-cycle over the membrane's levels as the preconditioner. The grid
 * is relaxed red and black, and the coarser levels by Gauss and Seidel, forward and then back. */
#include "form/surface/membrane.h"

#include "base/pages.h"
#include "base/parallel.h"
#include "base/simd.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
  MOST_ROUNDS = 60, /* a guard: about eight are usual */
  LANES = 16,       /* sums are kept apart so, which gives the same bits on any processor */
};

/* Of the first round's energy. What is left below this is rounding, and to chase it would send a
 * part with no anchor off without bound. */
static const double rounding_share = 1e-10;

typedef struct {
  const Membrane *membrane;
  float tolerance;
  float *values;
  float *residuals, *direction;
  float *guess; /* the V-cycle's answer, and then the matrix times the direction */
  float *coarse_loads[MOST_MEMBRANE_LEVELS], *coarse_values[MOST_MEMBRANE_LEVELS];
  float *block; /* holds all of those but the residuals */
} Solver;

/* Nodes, by their index. */
typedef struct {
  size_t first, end;
} Run;

typedef enum { RED, BLACK } Colour;

static Run row_of(const Membrane *membrane, int y) {
  if (y < 1 || y >= membrane->height - 1)
    return (Run){0};
  size_t row = (size_t)y * (size_t)membrane->width;
  return (Run){row + (size_t)membrane->rows[y].first, row + (size_t)membrane->rows[y].end};
}

/* From its first node of that colour. Red nodes are those whose x and y have an even sum. */
static Run coloured_row(const Membrane *membrane, int y, Colour colour) {
  Run run = row_of(membrane, y);
  if (run.end)
    run.first += (size_t)(membrane->rows[y].first + y + (int)colour) & 1;
  return run;
}

ALWAYS_INLINE float pull_of_neighbours(const Membrane *membrane, const float *values, size_t i) {
  size_t width = (size_t)membrane->width;
  return (membrane->right[i - 1] * values[i - 1] + membrane->right[i] * values[i + 1]) +
         (membrane->below[i - width] * values[i - width] + membrane->below[i] * values[i + width]);
}

ALWAYS_INLINE void relax_row(const Solver *solver, int y, Colour colour) {
  const Membrane *membrane = solver->membrane;
  float *guess = solver->guess;
  Run run = coloured_row(membrane, y, colour);
  INDEPENDENT_STEPS
  for (size_t i = run.first; i < run.end; i += 2)
    guess[i] =
        (solver->residuals[i] + pull_of_neighbours(membrane, guess, i)) * membrane->inverses[i];
}

/* The steps follow each other a row apart, so that memory is read once. After a sweep from zero,
 * only red nodes have a residual: the pull of their neighbours. */
FOR_EACH_CPU static void descend_grid(const Solver *solver) {
  const Membrane *membrane = solver->membrane;
  float *coarse = solver->coarse_loads[0];
  memset(coarse, 0, membrane->levels[0].count * sizeof *coarse);
  for (int y = 1; y <= membrane->height; y++) {
    Run run = row_of(membrane, y);
    INDEPENDENT_STEPS
    for (size_t i = run.first; i < run.end; i++)
      solver->guess[i] = solver->residuals[i] * membrane->inverses[i];
    relax_row(solver, y - 1, BLACK);

    run = coloured_row(membrane, y - 2, RED);
    for (size_t i = run.first; i < run.end; i += 2)
      coarse[membrane->parents[i]] += pull_of_neighbours(membrane, solver->guess, i);
  }
}

ALWAYS_INLINE double dot(const float *a, const float *b, Run run) {
  float sums[LANES] = {0};
  size_t i = run.first;
  for (; i + LANES <= run.end; i += LANES) {
    for (size_t k = 0; k < LANES; k++)
      sums[k] += a[i + k] * b[i + k];
  }

  double total = 0;
  for (; i < run.end; i++)
    total += a[i] * b[i];
  for (size_t k = 0; k < LANES; k++)
    total += sums[k];
  return total;
}

/* Black nodes need no correction, as they are relaxed next. Returns the residuals times the guess.
 */
FOR_EACH_CPU static double ascend_grid(const Solver *solver) {
  const Membrane *membrane = solver->membrane;
  const float *coarse = solver->coarse_values[0];
  double energy = 0;
  for (int y = 1; y <= membrane->height; y++) {
    Run run = coloured_row(membrane, y, RED);
    for (size_t i = run.first; i < run.end; i += 2)
      solver->guess[i] += coarse[membrane->parents[i]];
    relax_row(solver, y - 1, BLACK);
    relax_row(solver, y - 2, RED);
    energy += dot(solver->residuals, solver->guess, row_of(membrane, y - 2));
  }
  return energy;
}

static inline float pull_on_node(const MembraneLevel *level, const float *values, size_t node) {
  float sum = 0;
  for (size_t i = level->first_link[node]; i < level->first_link[node + 1]; i++)
    sum += level->links.items[i].weight * values[level->links.items[i].to];
  return sum;
}

/* After a forward sweep from zero, a node's residual is the pull of its later neighbours. So each
 * node, once it has its value, adds to the loads of its earlier neighbours' parents. */
static void descend_level(const MembraneLevel *level, const float *loads, float *values,
                          float *coarse_loads) {
  const Link *links = level->links.items;
  memset(values, 0, level->count * sizeof *values);
  for (size_t node = 1; node < level->count; node++) {
    float value = (loads[node] + pull_on_node(level, values, node)) * level->inverses[node];
    values[node] = value;
    for (size_t i = level->first_link[node]; coarse_loads && i < level->first_link[node + 1]; i++) {
      if (links[i].to < node)
        coarse_loads[level->parents[links[i].to]] += links[i].weight * value;
    }
  }
}

static void cycle_level(const Solver *solver, int depth) {
  const MembraneLevel *level = &solver->membrane->levels[depth];
  const float *loads = solver->coarse_loads[depth];
  float *values = solver->coarse_values[depth];
  assert(loads && values);
  if (depth + 1 == solver->membrane->level_count) {
    descend_level(level, loads, values, NULL);
  } else {
    assert(solver->coarse_loads[depth + 1]);
    memset(solver->coarse_loads[depth + 1], 0, level[1].count * sizeof *loads);
    descend_level(level, loads, values, solver->coarse_loads[depth + 1]);
    cycle_level(solver, depth + 1);
    for (size_t node = 1; node < level->count; node++)
      values[node] += solver->coarse_values[depth + 1][level->parents[node]];
  }

  for (size_t node = level->count; node-- > 1;)
    values[node] = (loads[node] + pull_on_node(level, values, node)) * level->inverses[node];
}

/* Differences come first, since the values may have no digits to spare for their curvature. */
ALWAYS_INLINE void apply_matrix(const Membrane *membrane, const float *v, Run run, float *result) {
  size_t width = (size_t)membrane->width;
  const float *right = membrane->right;
  const float *below = membrane->below;
  INDEPENDENT_STEPS
  for (size_t i = run.first; i < run.end; i++) {
    float across = right[i - 1] * (v[i] - v[i - 1]) + right[i] * (v[i] - v[i + 1]);
    float down = below[i - width] * (v[i] - v[i - width]) + below[i] * (v[i] - v[i + width]);
    result[i] = across + down + membrane->anchors[i] * v[i];
  }
}

/* Turns the direction toward the guess, and returns how stiff the membrane is along it. */
FOR_EACH_CPU static double turn(const Solver *solver, float keep) {
  const Membrane *membrane = solver->membrane;
  double stiffness = 0;
  for (int y = 1; y < membrane->height; y++) {
    Run run = row_of(membrane, y);
    INDEPENDENT_STEPS
    for (size_t i = run.first; i < run.end; i++)
      solver->direction[i] = solver->guess[i] + keep * solver->direction[i];

    run = row_of(membrane, y - 1);
    apply_matrix(membrane, solver->direction, run, solver->guess);
    stiffness += dot(solver->direction, solver->guess, run);
  }
  return stiffness;
}

/* Returns whether any value moved by more than the tolerance. */
FOR_EACH_CPU static bool advance(const Solver *solver, float step) {
  int has_moved = 0;
  float tolerance = solver->tolerance;
  for (int y = 1; y < solver->membrane->height - 1; y++) {
    Run run = row_of(solver->membrane, y);
    INDEPENDENT_STEPS
    for (size_t i = run.first; i < run.end; i++) {
      float move = step * solver->direction[i];
      solver->values[i] += move;
      solver->residuals[i] -= step * solver->guess[i];
      has_moved |= fabsf(move) > tolerance;
    }
  }
  return has_moved;
}

static void solve_one(void *solvers, int index) {
  const Solver *solver = (const Solver *)solvers + index;
  double energy = INFINITY;
  double least_energy = 0;
  for (int round = 0; round < MOST_ROUNDS; round++) {
    double last_energy = energy;
    descend_grid(solver);
    cycle_level(solver, 0);
    energy = ascend_grid(solver);
    if (!(energy > least_energy))
      break;
    if (round == 0)
      least_energy = rounding_share * energy;

    double stiffness = turn(solver, (float)(energy / last_energy));
    if (!(stiffness > 0) || !advance(solver, (float)(energy / stiffness)))
      break;
  }
  memcpy(solver->residuals, solver->values, membrane_size(solver->membrane) * sizeof(float));
}

static bool make_solver(Solver *solver, const Membrane *membrane, float *loads, float tolerance) {
  size_t size = membrane_size(membrane);
  size_t total = 3 * size;
  for (int i = 0; i < membrane->level_count; i++)
    total += 2 * membrane->levels[i].count;
  float *block = pages_allocate(total, sizeof *block);
  if (!block)
    return false;

  *solver =
      (Solver){membrane, tolerance, block, loads, block + size, block + 2 * size, .block = block};
  float *rest = block + 3 * size;
  for (int i = 0; i < membrane->level_count; i++) {
    solver->coarse_loads[i] = rest;
    solver->coarse_values[i] = rest + membrane->levels[i].count;
    rest += 2 * membrane->levels[i].count;
  }
  return true;
}

bool membrane_solve(const Membrane *membrane, float *const *loads, int count, float tolerance,
                    Error *error) {
  assert(membrane->level_count > 0 && (count == 1 || count == 2));
  Solver solvers[2] = {0};
  bool ok = true;
  for (int i = 0; ok && i < count; i++)
    ok = make_solver(&solvers[i], membrane, loads[i], tolerance);

  if (ok && count == 2)
    parallel_pair(membrane_size(membrane), solve_one, solvers);
  else if (ok)
    solve_one(solvers, 0);

  free(solvers[0].block);
  free(solvers[1].block);
  if (!ok)
    return fail_memory(error);
  return true;
}
