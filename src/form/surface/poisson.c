/* Conjugate gradients, with one multigrid V-cycle as the preconditioner.
 *
 * A node's equation is diagonal * f - (its four neighbours) = source, and nodes outside hold zero.
 * An arm that meets the outline at a fraction t adds 1/t to the diagonal, which keeps the matrix
 * symmetric. Each level measures its arms in the full picture, so narrow gaps stay open on all. */
#include "form/surface/poisson.h"

#include "base/simd.h"
#include "form/parts/outline.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

enum {
  MOST_LEVELS = 19,  /* halve the longest side that an image may have down to one node */
  MOST_ROUNDS = 100, /* a guard: no shape is known to need half as many */
  USUAL_ROUNDS = 10, /* for the progress alone */
  NODE_GROUP = 16,   /* dot products keep so many partial sums */
};

/* A move whose square is below this share of f turns a normal by well under one code. */
static const float settled = 4e-4F;

/* Nodes count from 1. Node x of a level is node 2x of the finer one. Invariants:
 * - A ring of outside nodes surrounds the level, so every node has four neighbours.
 * - `size` holds the ring, and is a multiple of NODE_GROUP.
 * - Inside, the diagonal is at least 4, so the matrix is positive definite.
 * - Outside, `inverse` is 0, and so `solution` stays 0. */
typedef struct {
  int width, height;
  size_t stride, size;
  float *inverse; /* of the diagonal; 0 outside */
  float *source, *solution;
} Level;

static float arm_weight(const Plane *coverage, int x, int y, int dx, int dy, int length) {
  int inside = 0;
  while (inside < length && is_inside(coverage, x + (inside + 1) * dx, y + (inside + 1) * dy))
    inside++;
  if (inside == length)
    return 1;
  float distance =
      (float)inside + outline_crossing(coverage, x + inside * dx, y + inside * dy, dx, dy);
  /* A neighbour across a gap is still in the equation, so its pull is cancelled. */
  return (float)length / distance + (float)is_inside(coverage, x + length * dx, y + length * dy);
}

static void measure_level(const Level *level, const Plane *coverage, int spacing) {
  for (int row = 1; row <= level->height; row++)
    for (int column = 1; column <= level->width; column++) {
      int x = column * spacing - 1;
      int y = row * spacing - 1;
      if (!is_inside(coverage, x, y))
        continue;
      float diagonal =
          arm_weight(coverage, x, y, -1, 0, spacing) + arm_weight(coverage, x, y, 1, 0, spacing) +
          arm_weight(coverage, x, y, 0, -1, spacing) + arm_weight(coverage, x, y, 0, 1, spacing);
      assert(diagonal >= 4);
      level->inverse[(size_t)row * level->stride + (size_t)column] = 1 / diagonal;
    }
}

/* Red nodes are those whose x and y have an even sum. */
typedef enum { RED, BLACK } Colour;

static size_t first_node(const Level *level, int y, Colour colour) {
  return (size_t)y * level->stride + 2 - (size_t)((y + colour) & 1);
}
static size_t row_end(const Level *level, int y) {
  return (size_t)(y + 1) * level->stride - 1;
}

ALWAYS_INLINE float neighbours(const float *values, size_t i, size_t stride) {
  return (values[i - 1] + values[i + 1]) + (values[i - stride] + values[i + stride]);
}

ALWAYS_INLINE void relax_row(const Level *level, int y, Colour colour) {
  if (y < 1 || y > level->height)
    return;
  float *solution = level->solution;
  const float *source = level->source;
  const float *inverse = level->inverse;
  size_t stride = level->stride;
  size_t end = row_end(level, y);
  INDEPENDENT_STEPS
  for (size_t i = first_node(level, y, colour); i < end; i += 2)
    solution[i] = (source[i] + neighbours(solution, i, stride)) * inverse[i];
}

/* After a sweep from zero, only red nodes have a residual: the sum of their neighbours. */
ALWAYS_INLINE float residual(const Level *level, size_t i) {
  float sum = neighbours(level->solution, i, level->stride);
  return level->inverse[i] > 0 ? sum : 0;
}

/* Each row of corners is shared by two coarse rows, so it starts the next as it ends this one. */
ALWAYS_INLINE void restrict_row(const Level *fine, int y, const Level *coarse) {
  float *restrict above = coarse->source + (size_t)(y / 2) * coarse->stride;
  float *restrict below = above + coarse->stride;
  size_t row = (size_t)y * fine->stride;
  size_t width = (size_t)coarse->width;
  if (y % 2 == 0) {
    for (size_t x = 1; x <= width; x++)
      above[x] += residual(fine, row + 2 * x);
    return;
  }
  for (size_t x = 1; x <= width; x++) {
    below[x] = 0.25F * (residual(fine, row + 2 * x - 1) + residual(fine, row + 2 * x + 1));
    above[x] += below[x];
  }
}

/* The first sweep, from a solution of zero. */
ALWAYS_INLINE void start_row(const Level *level, int y) {
  size_t end = row_end(level, y);
  for (size_t i = (size_t)y * level->stride; i < end; i++)
    level->solution[i] = level->source[i] * level->inverse[i];
}

/* The steps of a pass follow each other a row apart, so that it reads memory once. */
FOR_EACH_CPU static void descend(const Level *fine, const Level *coarse) {
  for (int y = 1; y <= fine->height + 2; y++) {
    if (y <= fine->height)
      start_row(fine, y);
    relax_row(fine, y - 1, BLACK);
    if (coarse && y > 2)
      restrict_row(fine, y - 2, coarse);
  }
}

/* Black nodes need no correction, as they are relaxed next. */
ALWAYS_INLINE void correct_row(const Level *fine, int y, const Level *coarse) {
  const float *above = coarse->solution + (size_t)(y / 2) * coarse->stride;
  const float *below = above + y % 2 * coarse->stride;
  size_t odd = (size_t)y % 2;
  size_t row = (size_t)y * fine->stride + odd;
  float *restrict solution = fine->solution + row;
  const float *inverse = fine->inverse + row;
  size_t last = ((size_t)fine->width - odd) / 2;
  for (size_t x = 1 - odd; x <= last; x++) {
    float mean = 0.25F * ((above[x] + above[x + odd]) + (below[x] + below[x + odd]));
    solution[2 * x] += inverse[2 * x] > 0 ? mean : 0;
  }
}

FOR_EACH_CPU static void ascend(const Level *fine, const Level *coarse) {
  for (int y = 1; y <= fine->height + 2; y++) {
    if (coarse && y <= fine->height)
      correct_row(fine, y, coarse);
    relax_row(fine, y - 1, BLACK);
    relax_row(fine, y - 2, RED);
  }
}

static void v_cycle(const Level *levels, int count) {
  const Level *coarse = count > 1 ? levels + 1 : NULL;
  assert(!coarse || (coarse->width == levels->width / 2 && coarse->height == levels->height / 2));
  descend(levels, coarse);
  if (coarse)
    v_cycle(coarse, count - 1);
  ascend(levels, coarse);
}

/* The partial sums are fixed, so every processor gives the same bits. */
FOR_EACH_CPU static double dot(const float *a, const float *b, size_t size) {
  assert(size % NODE_GROUP == 0);
  double sums[NODE_GROUP] = {0};
  double total = 0;
  for (size_t i = 0; i < size; i += NODE_GROUP)
    for (size_t k = 0; k < NODE_GROUP; k++)
      sums[k] += (double)a[i + k] * b[i + k];
  for (size_t k = 0; k < NODE_GROUP; k++)
    total += sums[k];
  return total;
}

FOR_EACH_CPU static void turn(float *restrict direction, const float *guess, float keep,
                              size_t size) {
  for (size_t i = 0; i < size; i++)
    direction[i] = guess[i] + keep * direction[i];
}

/* Differences come first, since f may have no digits to spare for its curvature. */
FOR_EACH_CPU static void apply_matrix(const Level *level, const float *f, float *restrict result) {
  const float *inverse = level->inverse;
  size_t stride = level->stride;
  size_t end = row_end(level, level->height);
  for (size_t i = stride; i < end; i++) {
    float sum =
        ((f[i] - f[i - 1]) + (f[i] - f[i + 1])) + ((f[i] - f[i - stride]) + (f[i] - f[i + stride]));
    sum += (1 / inverse[i] - 4) * f[i];
    result[i] = inverse[i] > 0 ? sum : 0;
  }
}

/* Returns whether any node moved by much beside its height, which is what would turn a normal. */
FOR_EACH_CPU static bool advance(const Level *level, float *restrict f, const float *direction,
                                 float step) {
  float *restrict residuals = level->source;
  const float *change = level->solution;
  int has_moved = 0;
  size_t size = level->size;
  for (size_t i = 0; i < size; i++) {
    float move = step * direction[i];
    f[i] += move;
    residuals[i] -= step * change[i];
    has_moved |= move * move > settled * fabsf(f[i]);
  }
  return has_moved;
}

static bool iterate(const Level *levels, int count, float *f, float *direction,
                    const Reporter *reporter, Error *error) {
  const Level *top = levels;
  for (size_t i = 0; i < top->size; i++)
    top->source[i] = top->inverse[i] > 0 ? 4 : 0;

  double energy = INFINITY;
  for (int round = 0; round < MOST_ROUNDS; round++) {
    v_cycle(levels, count);
    double last_energy = energy;
    energy = dot(top->source, top->solution, top->size);
    if (!(energy > 0))
      break;

    turn(direction, top->solution, (float)(energy / last_energy), top->size);
    apply_matrix(top, direction, top->solution);
    float step = (float)(energy / dot(direction, top->solution, top->size));
    if (!advance(top, f, direction, step))
      break;

    if (!report_progress(reporter, 1 - exp(-2.0 * round / USUAL_ROUNDS), error))
      return false;
  }
  return true;
}

static bool make_level(Level *level, const Plane *coverage, int depth) {
  *level = (Level){coverage->width >> depth, coverage->height >> depth};
  level->stride = (size_t)level->width + 2;
  level->size = (level->stride * (size_t)(level->height + 2) / NODE_GROUP + 1) * NODE_GROUP;
  level->inverse = calloc(level->size, sizeof(float));
  level->source = calloc(level->size, sizeof(float));
  level->solution = calloc(level->size, sizeof(float));
  if (!level->inverse || !level->source || !level->solution)
    return false;

  measure_level(level, coverage, 1 << depth);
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

static float *solve_on_levels(Level *levels, int count, const Plane *coverage,
                              const Reporter *reporter, Error *error) {
  assert(count >= 1);
  for (int depth = 0; depth < count; depth++) {
    if (!make_level(&levels[depth], coverage, depth)) {
      fail_memory(error);
      return NULL;
    }
  }

  float *f = calloc(levels->size, sizeof *f);
  float *direction = calloc(levels->size, sizeof *direction);
  bool ok = f && direction;
  if (ok)
    ok = iterate(levels, count, f, direction, reporter, error);
  else
    fail_memory(error);

  free(direction);
  if (ok)
    return f;
  free(f);
  return NULL;
}

float *poisson_solve(const Plane *coverage, const Reporter *reporter, Error *error) {
  Level levels[MOST_LEVELS] = {0};
  int count = count_levels(coverage);
  float *f = solve_on_levels(levels, count, coverage, reporter, error);

  for (int i = 0; i < count; i++) {
    free(levels[i].inverse);
    free(levels[i].source);
    free(levels[i].solution);
  }
  return f;
}
