/* A V-cycle with one red-black sweep on the way down, and one on the way up.
 *
 * Red nodes are those whose x and y have an even sum. The first sweep starts from zero, so it is
 * cheaper to repeat than to store. Each pass therefore works out a patch and a rim round it in a
 * few rows of its own, and never reads what another patch writes. Every step is taken at the nodes
 * of both colours, since whole vectors are quicker than every other item; half are then ignored. */
#include "form/surface/poisson_cycle.h"

#include "base/simd.h"

#include <assert.h>
#include <string.h>

enum {
  RIM = 4,       /* columns to each side of a patch; even, and more than a pass has steps */
  VECTOR = 8,    /* rows are rounded up to so many nodes */
  KEPT_ROWS = 4, /* a step reads three */
};

/* The latest rows of one step. Each has a spare vector before and after it. */
typedef struct {
  _Alignas(VECTOR * sizeof(float)) float rows[KEPT_ROWS][WIDEST_PATCH + 2 * RIM + 2 * VECTOR];
} Recent;

/* The columns of a patch and its rim. */
typedef struct {
  const Level *level;
  int left, count;
} Strip;

ALWAYS_INLINE Strip strip_round(const Level *level, Rectangle nodes) {
  assert(nodes.left % 2 && nodes.top % 2 && nodes.width <= WIDEST_PATCH);
  return (Strip){level, nodes.left - RIM, divide_up(nodes.width + 2 * RIM, VECTOR) * VECTOR};
}

ALWAYS_INLINE float *recent_row(Recent *recent, int y) {
  return recent->rows[(unsigned)y % KEPT_ROWS] + VECTOR;
}

/* Clears the two items that a step reads beyond the ends of the strip. */
ALWAYS_INLINE void recent_start(Recent *recent, Strip strip) {
  for (int y = 0; y < KEPT_ROWS; y++) {
    recent_row(recent, y)[-1] = 0;
    recent_row(recent, y)[strip.count] = 0;
  }
}

ALWAYS_INLINE const float *strip_row(Strip strip, const float *values, int y) {
  return values + level_index(strip.level, strip.left, y);
}

ALWAYS_INLINE float neighbours(Recent *recent, int x, int y) {
  const float *here = recent_row(recent, y);
  return (here[x - 1] + here[x + 1]) +
         (recent_row(recent, y - 1)[x] + recent_row(recent, y + 1)[x]);
}

/* Relaxes a row whose neighbours are zero. */
ALWAYS_INLINE void start_row(Strip strip, int y, float *restrict result) {
  const float *source = strip_row(strip, strip.level->source, y);
  const float *inverse = strip_row(strip, strip.level->inverse, y);
  for (int x = 0; x < strip.count; x++)
    result[x] = source[x] * inverse[x];
}

ALWAYS_INLINE void relax_row(Strip strip, int y, Recent *others, float *restrict result) {
  const float *source = strip_row(strip, strip.level->source, y);
  const float *inverse = strip_row(strip, strip.level->inverse, y);
  INDEPENDENT_STEPS
  for (int x = 0; x < strip.count; x++)
    result[x] = (source[x] + neighbours(others, x, y)) * inverse[x];
}

/* After a sweep from zero, only red nodes have a residual: the sum of their neighbours. */
ALWAYS_INLINE void residual_row(Strip strip, int y, Recent *black, float *restrict result) {
  const float *inverse = strip_row(strip, strip.level->inverse, y);
  INDEPENDENT_STEPS
  for (int x = 0; x < strip.count; x++) {
    float sum = neighbours(black, x, y);
    result[x] = inverse[x] > 0 ? sum : 0;
  }
}

/* Gathers the residuals round the even nodes of an even row. */
ALWAYS_INLINE void restrict_row(Rectangle nodes, int y, Recent *residuals, const Level *coarse) {
  float *restrict source = coarse->source + level_index(coarse, (nodes.left + 1) / 2, y / 2);
  const float *above = recent_row(residuals, y - 1) + RIM;
  const float *here = recent_row(residuals, y) + RIM;
  const float *below = recent_row(residuals, y + 1) + RIM;
  for (ptrdiff_t k = 0; k < nodes.width / 2; k++) {
    float corners = (above[2 * k] + below[2 * k]) + (above[2 * k + 2] + below[2 * k + 2]);
    source[k] = here[2 * k + 1] + 0.25F * corners;
  }
}

/* The steps follow each other a row apart, so that memory is read once. */
FOR_EACH_CPU static Tally descend(const Level *fine, Rectangle nodes, const void *coarse) {
  Strip strip = strip_round(fine, nodes);
  Recent red;
  Recent black;
  Recent residuals;
  recent_start(&red, strip);
  recent_start(&black, strip);

  for (int y = nodes.top - 2; y <= nodes.top + nodes.height + 2; y++) {
    fetch_ahead(fine, fine->source, nodes, y);
    fetch_ahead(fine, fine->inverse, nodes, y);
    start_row(strip, y, recent_row(&red, y));
    if (y >= nodes.top)
      relax_row(strip, y - 1, &red, recent_row(&black, y - 1));
    if (y - 2 >= nodes.top)
      residual_row(strip, y - 2, &black, recent_row(&residuals, y - 2));
    if (y - 3 > nodes.top && (y - 3) % 2 == 0)
      restrict_row(nodes, y - 3, &residuals, coarse);
  }
  return (Tally){0};
}

/* Adds the coarse solution to the red nodes. Each black one gets that of a red one beside it. */
ALWAYS_INLINE void correct_row(Strip strip, int y, const Level *coarse, float *restrict red) {
  const float *inverse = strip_row(strip, strip.level->inverse, y);
  int odd = y % 2 != 0;
  const float *above = coarse->solution + level_index(coarse, (strip.left - 1) / 2, (y - odd) / 2);
  const float *below = above + odd * coarse->stride;
  ptrdiff_t first = 1 - odd;
  for (ptrdiff_t k = 0; k < strip.count / 2; k++) {
    float mean = 0.25F * ((above[k + first] + above[k + 1]) + (below[k + first] + below[k + 1]));
    red[2 * k] += inverse[2 * k] > 0 ? mean : 0;
    red[2 * k + 1] += inverse[2 * k + 1] > 0 ? mean : 0;
  }
}

/* Relaxes the red nodes, and stores both colours. */
ALWAYS_INLINE void finish_row(const Level *level, Rectangle nodes, int y, Recent *black,
                              float *restrict result, float *restrict products) {
  ptrdiff_t start = level_index(level, nodes.left, y);
  const float *source = level->source + start;
  const float *inverse = level->inverse + start;
  const float *black_row = recent_row(black, y) + RIM;
  INDEPENDENT_STEPS
  for (int x = 0; x < nodes.width; x++) {
    float if_red = (source[x] + neighbours(black, x + RIM, y)) * inverse[x];
    float if_black = black_row[x];
    float value = (nodes.left + x + y) & 1 ? if_black : if_red;
    result[start + x] = value;
    products[x] += value * source[x];
  }
}

typedef struct {
  const Level *coarse; /* NULL at the coarsest level */
  float *result;
} Ascent;

FOR_EACH_CPU static Tally ascend(const Level *fine, Rectangle nodes, const void *context) {
  const Ascent *ascent = context;
  Strip strip = strip_round(fine, nodes);
  Recent red;
  Recent black;
  recent_start(&red, strip);
  recent_start(&black, strip);
  float products[WIDEST_PATCH];
  memset(products, 0, (size_t)nodes.width * sizeof *products);

  for (int y = nodes.top - 2; y < nodes.top + nodes.height + 2; y++) {
    fetch_ahead(fine, fine->source, nodes, y);
    fetch_ahead(fine, fine->inverse, nodes, y);
    fetch_ahead(fine, ascent->result, nodes, y);
    start_row(strip, y, recent_row(&red, y));
    if (ascent->coarse)
      correct_row(strip, y, ascent->coarse, recent_row(&red, y));
    if (y >= nodes.top)
      relax_row(strip, y - 1, &red, recent_row(&black, y - 1));
    if (y - 2 >= nodes.top)
      finish_row(fine, nodes, y - 2, &black, ascent->result, products);
  }
  return (Tally){sum_of_columns(products, nodes.width)};
}

double poisson_v_cycle(const Level *levels, int count) {
  const Level *coarse = NULL;
  if (count > 1) {
    coarse = levels + 1;
    assert(coarse->width == levels->width / 2 && coarse->height == levels->height / 2);
    level_run(levels, descend, coarse);
    poisson_v_cycle(coarse, count - 1);
  }
  return level_run(levels, ascend, &(Ascent){coarse, levels->solution}).sum;
}

void poisson_refine(const Level *levels, int count) {
  level_run(levels, ascend, &(Ascent){count > 1 ? levels + 1 : NULL, levels->f});
}
