/* Each level measures its arms in the full picture, so narrow gaps stay open on all. */
#include "form/surface/poisson_level.h"

#include "base/pages.h"
#include "base/parallel.h"
#include "base/simd.h"
#include "form/parts/outline.h"

#include <assert.h>
#include <stdlib.h>

/* The inverse of a node whose four arms are whole, and the mark of one yet to be measured. */
static const float plain = 0.25F;
static const float unmeasured = -1;

typedef struct {
  const Level *level, *finer;
  const Plane *coverage;
  Plane squares; /* 1 for each that has a node inside */
} Survey;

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

static float measure_node(const Plane *coverage, int column, int row, int spacing) {
  int x = column * spacing - 1;
  int y = row * spacing - 1;
  float diagonal =
      arm_weight(coverage, x, y, -1, 0, spacing) + arm_weight(coverage, x, y, 1, 0, spacing) +
      arm_weight(coverage, x, y, 0, -1, spacing) + arm_weight(coverage, x, y, 0, 1, spacing);
  assert(diagonal >= 4);
  return 1 / diagonal;
}

ALWAYS_INLINE void mark_from_pixels(const Plane *coverage, int y, float *restrict marks) {
  const uint8_t *here = plane_row(coverage, y);
  int last = coverage->width - 1;
  if (y == 0 || y == coverage->height - 1) {
    for (int x = 0; x <= last; x++)
      marks[x] = here[x] >= HALF_COVERED ? unmeasured : 0;
    return;
  }

  const uint8_t *above = plane_row(coverage, y - 1);
  const uint8_t *below = plane_row(coverage, y + 1);
  for (int x = 1; x < last; x++) {
    /* HALF_COVERED is the top bit. */
    int shared = here[x - 1] & here[x + 1] & above[x] & below[x];
    float mark = shared >= HALF_COVERED ? plain : unmeasured;
    marks[x] = here[x] >= HALF_COVERED ? mark : 0;
  }
  marks[0] = here[0] >= HALF_COVERED ? unmeasured : 0;
  marks[last] = here[last] >= HALF_COVERED ? unmeasured : 0;
}

/* An arm is whole if both its halves are. */
ALWAYS_INLINE void mark_from_finer(const Level *finer, int row, float *restrict marks) {
  const float *here = finer->inverse + level_index(finer, 2, 2 * row);
  const float *above = here - finer->stride;
  const float *below = here + finer->stride;
  ptrdiff_t width = finer->width / 2;
  for (ptrdiff_t k = 0; k < width; k++) {
    ptrdiff_t x = 2 * k;
    float across = MIN(here[x - 1], here[x + 1]);
    float down = MIN(above[x], below[x]);
    float least = MIN(here[x], MIN(across, down));
    float mark = least == plain ? plain : unmeasured;
    marks[k] = here[x] > 0 ? mark : 0;
  }
}

ALWAYS_INLINE void measure_row(const Survey *survey, int row, uint8_t *squares) {
  const Level *level = survey->level;
  float *marks = level->inverse + level_index(level, 1, row);
  if (survey->finer)
    mark_from_finer(survey->finer, row, marks);
  else
    mark_from_pixels(survey->coverage, row - 1, marks);

  for (int left = 0; left < level->width; left += PATCH_SIDE) {
    int end = MIN(left + PATCH_SIDE, level->width);
    int has_inside = 0;
    int has_unmeasured = 0;
    for (int x = left; x < end; x++) {
      has_inside |= marks[x] != 0;
      has_unmeasured |= marks[x] < 0;
    }
    squares[left / PATCH_SIDE] |= (uint8_t)has_inside;
    if (!has_unmeasured)
      continue;

    for (int x = left; x < end; x++) {
      if (marks[x] < 0)
        marks[x] = measure_node(survey->coverage, x + 1, row, level->spacing);
    }
  }
}

FOR_EACH_CPU static void measure_band(void *context, int band) {
  const Survey *survey = context;
  int last = MIN((band + 1) * PATCH_SIDE, survey->level->height);
  for (int row = band * PATCH_SIDE + 1; row <= last; row++)
    measure_row(survey, row, plane_row(&survey->squares, band));
}

static bool list_patches(Level *level, const Plane *squares) {
  Rectangle whole = {1, 1, level->width, level->height};
  for (int y = 0; y < squares->height; y++) {
    int x = 0;
    while (x < squares->width) {
      int run = 0;
      while (run < WIDEST_PATCH / PATCH_SIDE && plane_at(squares, x + run, y))
        run++;
      Rectangle nodes = {1 + x * PATCH_SIDE, 1 + y * PATCH_SIDE, run * PATCH_SIDE, PATCH_SIDE};
      x += MAX(run, 1);
      if (!run)
        continue;

      nodes = rectangle_overlap(nodes, whole);
      if (!array_push(&level->patches, (LevelPatch){nodes}))
        return false;
      level->patched_area += rectangle_area(nodes);
    }
  }
  return true;
}

static bool allocate_arrays(Level *level) {
  enum { ARRAYS = 4, OVERRUN = 16 /* a pass rounds a row up to whole vectors */ };
  size_t size = (size_t)level->stride * (size_t)(level->height + 2);
  size_t margin = LEVEL_MARGIN * (size_t)level->stride + OVERRUN;
  level->f = pages_allocate(size, sizeof(float));
  level->block = pages_allocate(margin + ARRAYS * (size + margin), sizeof(float));
  if (!level->f || !level->block)
    return false;

  level->inverse = level->block + margin;
  level->source = level->inverse + size + margin;
  level->solution = level->source + size + margin;
  level->direction = level->solution + size + margin;
  return true;
}

bool level_make(Level *level, const Plane *coverage, const Level *finer) {
  int spacing = finer ? 2 * finer->spacing : 1;
  *level = (Level){coverage->width / spacing, coverage->height / spacing, spacing};
  level->stride = level->width + 2;
  if (!allocate_arrays(level))
    return false;

  Survey survey = {level, finer, coverage};
  Error ignored;
  if (!plane_make(&survey.squares, divide_up(level->width, PATCH_SIDE),
                  divide_up(level->height, PATCH_SIDE), &ignored))
    return false;
  parallel_light((size_t)level->width * (size_t)level->height, survey.squares.height, measure_band,
                 &survey);

  bool ok = list_patches(level, &survey.squares);
  free(survey.squares.values);
  return ok;
}

void level_free(Level *level) {
  free(level->f);
  free(level->block);
  free(level->patches.items);
  *level = (Level){0};
}

/* Patches side by side share cache lines, so a thread takes several in a row. */
enum { PATCHES_AT_ONCE = 8 };

typedef struct {
  const Level *level;
  LevelPass *pass;
  const void *context;
} Run;

static void run_on_patches(void *context, int index) {
  const Run *run = context;
  size_t first = (size_t)index * PATCHES_AT_ONCE;
  size_t end = MIN(first + PATCHES_AT_ONCE, run->level->patches.count);
  for (size_t i = first; i < end; i++) {
    LevelPatch *patch = &run->level->patches.items[i];
    patch->tally = run->pass(run->level, patch->nodes, run->context);
  }
}

Tally level_run(const Level *level, LevelPass *pass, const void *context) {
  Run run = {level, pass, context};
  parallel_light(level->patched_area, divide_up((int)level->patches.count, PATCHES_AT_ONCE),
                 run_on_patches, &run);

  Tally total = {0};
  for (size_t i = 0; i < level->patches.count; i++) {
    Tally tally = level->patches.items[i].tally;
    total.sum += tally.sum;
    total.largest = MAX(total.largest, tally.largest);
  }
  return total;
}

double sum_of_columns(const float *sums, int count) {
  double total = 0;
  for (int x = 0; x < count; x++)
    total += sums[x];
  return total;
}
