/* Full multigrid: each level starts from the answer of the coarser one, and improves it by
 * conjugate gradients with one V-cycle as the preconditioner. */
#include "form/surface/poisson.h"

#include "base/simd.h"
#include "form/surface/poisson_cycle.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
  MOST_LEVELS = 19,  /* halve the longest side that an image may have down to one node */
  MOST_ROUNDS = 100, /* a guard: no shape is known to need half as many */
  COARSE_ROUNDS = 1, /* more would be lost in the step to the finer level */
  USUAL_ROUNDS = 4,  /* for the progress alone */
};

/* In radians. The estimate of a round's turn is generous: after one below this, no normal of varied
 * art was more than a fifth of an 8-bit code from the exact answer. */
static const float settled_turn = 0.04F;

/* Differences come first, since f may have no digits to spare for its curvature. */
ALWAYS_INLINE float matrix_times(const float *f, ptrdiff_t i, ptrdiff_t stride, float inverse) {
  float sum =
      ((f[i] - f[i - 1]) + (f[i] - f[i + 1])) + ((f[i] - f[i - stride]) + (f[i] - f[i + stride]));
  sum += (1 / inverse - 4) * f[i];
  return inverse > 0 ? sum : 0;
}

static float source_of(const Level *level) {
  return 4 * (float)level->spacing * (float)level->spacing;
}

FOR_EACH_CPU static Tally set_source(const Level *level, Rectangle nodes, const void *context) {
  (void)context;
  float value = source_of(level);
  for (int y = nodes.top; y < nodes.top + nodes.height; y++) {
    float *source = level->source + level_index(level, nodes.left, y);
    for (int x = 0; x < nodes.width; x++)
      source[x] = value;
  }
  return (Tally){0};
}

/* From here on, the level's source is what f still lacks. */
FOR_EACH_CPU static Tally set_residual(const Level *level, Rectangle nodes, const void *context) {
  (void)context;
  float value = source_of(level);
  for (int y = nodes.top; y < nodes.top + nodes.height; y++) {
    fetch_ahead(level, level->f, nodes, y);
    fetch_ahead(level, level->inverse, nodes, y);
    fetch_ahead(level, level->source, nodes, y);

    ptrdiff_t start = level_index(level, nodes.left, y);
    INDEPENDENT_STEPS
    for (ptrdiff_t i = start; i < start + nodes.width; i++)
      level->source[i] = value - matrix_times(level->f, i, level->stride, level->inverse[i]);
  }
  return (Tally){0};
}

FOR_EACH_CPU static Tally turn(const Level *level, Rectangle nodes, const void *context) {
  float keep = *(const float *)context;
  for (int y = nodes.top; y < nodes.top + nodes.height; y++) {
    fetch_ahead(level, level->solution, nodes, y);
    fetch_ahead(level, level->direction, nodes, y);

    ptrdiff_t start = level_index(level, nodes.left, y);
    INDEPENDENT_STEPS
    for (ptrdiff_t i = start; i < start + nodes.width; i++)
      level->direction[i] = level->solution[i] + keep * level->direction[i];
  }
  return (Tally){0};
}

/* The square of the angle by which a unit step could turn a normal, which is (grad f / 2, sqrt f)
 * before it is scaled. */
ALWAYS_INLINE float squared_turn(const Level *level, ptrdiff_t i) {
  static const float never_zero = 1e-6F;
  const float *f = level->f;
  float x = f[i + 1] - f[i - 1];
  float y = f[i + level->stride] - f[i - level->stride];
  float squared_length = fabsf(f[i]) + (x * x + y * y) / 16 + never_zero;
  return level->direction[i] * level->direction[i] / squared_length;
}

/* Puts the matrix times the direction in the solution. Tallies their dot product, and the largest
 * squared turn. */
FOR_EACH_CPU static Tally probe(const Level *level, Rectangle nodes, const void *context) {
  (void)context;
  float products[WIDEST_PATCH];
  float turns[WIDEST_PATCH];
  memset(products, 0, (size_t)nodes.width * sizeof *products);
  memset(turns, 0, (size_t)nodes.width * sizeof *turns);

  for (int y = nodes.top; y < nodes.top + nodes.height; y++) {
    fetch_ahead(level, level->direction, nodes, y);
    fetch_ahead(level, level->f, nodes, y);
    fetch_ahead(level, level->inverse, nodes, y);
    fetch_ahead(level, level->solution, nodes, y);

    ptrdiff_t start = level_index(level, nodes.left, y);
    INDEPENDENT_STEPS
    for (int x = 0; x < nodes.width; x++) {
      ptrdiff_t i = start + x;
      float change = matrix_times(level->direction, i, level->stride, level->inverse[i]);
      float squared = squared_turn(level, i);
      products[x] += change * level->direction[i];
      turns[x] = MAX(turns[x], squared);
      level->solution[i] = change;
    }
  }

  Tally tally = {sum_of_columns(products, nodes.width)};
  for (int x = 0; x < nodes.width; x++)
    tally.largest = MAX(tally.largest, turns[x]);
  return tally;
}

FOR_EACH_CPU static Tally advance(const Level *level, Rectangle nodes, const void *context) {
  float step = *(const float *)context;
  for (int y = nodes.top; y < nodes.top + nodes.height; y++) {
    fetch_ahead(level, level->f, nodes, y);
    fetch_ahead(level, level->direction, nodes, y);
    fetch_ahead(level, level->source, nodes, y);
    fetch_ahead(level, level->solution, nodes, y);

    ptrdiff_t start = level_index(level, nodes.left, y);
    INDEPENDENT_STEPS
    for (ptrdiff_t i = start; i < start + nodes.width; i++) {
      level->f[i] += step * level->direction[i];
      level->source[i] -= step * level->solution[i];
    }
  }
  return (Tally){0};
}

/* Offers f to the finer level. */
static Tally hand_on(const Level *level, Rectangle nodes, const void *context) {
  (void)context;
  for (int y = nodes.top; y < nodes.top + nodes.height; y++) {
    ptrdiff_t start = level_index(level, nodes.left, y);
    memcpy(level->solution + start, level->f + start, (size_t)nodes.width * sizeof(float));
  }
  return (Tally){0};
}

static bool solve_level(const Level *levels, int count, int rounds, const Reporter *reporter,
                        Error *error) {
  const Level *top = levels;
  level_run(top, set_source, NULL);
  poisson_refine(levels, count);
  level_run(top, set_residual, NULL);

  double energy = INFINITY;
  for (int round = 0; round < rounds; round++) {
    if (!report_progress(reporter, 1 - exp(-2.0 * round / USUAL_ROUNDS), error))
      return false;

    double last_energy = energy;
    energy = poisson_v_cycle(levels, count);
    if (!(energy > 0))
      break;

    float keep = (float)(energy / last_energy);
    level_run(top, turn, &keep);
    Tally probed = level_run(top, probe, NULL);
    if (!(probed.sum > 0))
      break;

    float step = (float)(energy / probed.sum);
    level_run(top, advance, &step);
    if (step * sqrtf(probed.largest) < settled_turn)
      break;
  }
  return true;
}

/* Until the shorter side is one node. */
static int count_levels(const Plane *coverage) {
  int count = 1;
  while (MIN(coverage->width, coverage->height) >> count)
    count++;
  assert(count <= MOST_LEVELS);
  return count;
}

static bool solve_on_levels(Level *levels, int count, const Plane *coverage,
                            const Reporter *reporter, Error *error) {
  for (int depth = 0; depth < count; depth++) {
    if (!level_make(&levels[depth], coverage, depth ? &levels[depth - 1] : NULL))
      return fail_memory(error);
  }

  for (int depth = count - 1; depth > 0; depth--) {
    if (!solve_level(levels + depth, count - depth, COARSE_ROUNDS, NULL, error))
      return false;
    level_run(&levels[depth], hand_on, NULL);
    free(levels[depth].f);
    levels[depth].f = NULL;
  }
  return solve_level(levels, count, MOST_ROUNDS, reporter, error);
}

float *poisson_solve(const Plane *coverage, const Reporter *reporter, Error *error) {
  Level levels[MOST_LEVELS] = {0};
  int count = count_levels(coverage);
  float *f = NULL;
  if (solve_on_levels(levels, count, coverage, reporter, error)) {
    f = levels[0].f;
    levels[0].f = NULL;
  }

  for (int i = 0; i < count; i++)
    level_free(&levels[i]);
  return f;
}
