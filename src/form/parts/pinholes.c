/* A pinhole is a few pixels across, with solid paint far around it and no outline of its own. */
#include "form/parts/pinholes.h"

#include "base/array.h"
#include "form/parts/outline.h"
#include "image/raster/rectangle.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum {
  /* A speck is at most one part in so many of the shorter side across, within these bounds. */
  SIDE_PER_SPECK = 300,
  NARROWEST_LIMIT = 3,
  WIDEST_LIMIT = 8,

  /* The paint around it, in its own widths. A gap between limbs in pixel art has less. */
  SOFT_MARGIN = 3,
  HARD_MARGIN = 7,

  PATTERN_SHARE = 10,   /* specks on more than one part in so many are a mesh or a dither */
  OUTLINE_PERCENT = 75, /* an outline's grey is below this much of the paint's */
};

typedef struct {
  const Plane *coverage;
  const Bitmap *art;
  const ShapeOptions *options;
  bool is_hard;
  int limit; /* of a speck's width and height */
  ARRAY(Rectangle) pinholes;
} Search;

typedef struct {
  int count;
  int x[WIDEST_LIMIT * WIDEST_LIMIT], y[WIDEST_LIMIT * WIDEST_LIMIT];
  Rectangle bounds;
} Speck;

/* False if that makes it too large. */
static bool add_pixel(Speck *speck, int x, int y, int limit) {
  for (int i = 0; i < speck->count; i++) {
    if (speck->x[i] == x && speck->y[i] == y)
      return true;
  }
  speck->bounds = rectangle_union(speck->bounds, (Rectangle){x, y, 1, 1});
  if (MAX(speck->bounds.width, speck->bounds.height) > limit)
    return false;

  assert(speck->count < (int)COUNT_OF(speck->x));
  speck->x[speck->count] = x;
  speck->y[speck->count] = y;
  speck->count++;
  return true;
}

/* False if this pixel, which is outside, belongs to more than a speck. Corners connect, so that a
 * slanting crack is one thing. */
static bool trace_speck(const Search *search, int x, int y, Speck *speck) {
  *speck = (Speck){1, {x}, {y}, {x, y, 1, 1}};
  for (int i = 0; i < speck->count; i++) {
    for (int k = 0; k < 9; k++) {
      int next_x = speck->x[i] + k % 3 - 1;
      int next_y = speck->y[i] + k / 3 - 1;
      if (is_inside(search->coverage, next_x, next_y))
        continue;
      if (!add_pixel(speck, next_x, next_y, search->limit))
        return false;
    }
  }
  return true;
}

/* A few other specks may lie there too. */
static bool is_solid(const Search *search, Rectangle around) {
  size_t missing = 0;
  for (int y = around.top; y < around.top + around.height; y++) {
    for (int x = around.left; x < around.left + around.width; x++) {
      if (is_inside(search->coverage, x, y))
        continue;
      missing++;
      Speck other;
      if (missing > rectangle_area(around) / PATTERN_SHARE || !trace_speck(search, x, y, &other))
        return false;
    }
  }
  return true;
}

/* Whether the pixels on all four sides of it are darker than some paint near by. */
static bool is_outlined(const Search *search, const Speck *speck) {
  static const int steps[][2] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
  int reach = 3 * MAX(speck->bounds.width, speck->bounds.height);
  int rim = 0;
  int paint = 0;
  for (int i = 0; i < speck->count; i++) {
    for (size_t k = 0; k < COUNT_OF(steps); k++) {
      for (int distance = 1; distance <= reach; distance++) {
        int x = speck->x[i] + distance * steps[k][0];
        int y = speck->y[i] + distance * steps[k][1];
        if (!is_inside(search->coverage, x, y))
          break;
        paint = MAX(paint, bitmap_grey_at(search->art, x, y));
        if (distance == 1)
          rim = MAX(rim, bitmap_grey_at(search->art, x, y));
      }
    }
  }
  return 100 * rim < OUTLINE_PERCENT * paint;
}

/* Whether a stretch of pixels crosses a cut between so many cells of a sheet. */
static bool crosses_cells(int first, int length, int size, int cells) {
  int64_t first_cell = ((int64_t)(first + 1) * cells - 1) / size;
  int64_t last_cell = ((int64_t)(first + length) * cells - 1) / size;
  return cells > 1 && first_cell != last_cell;
}

static bool is_pinhole(const Search *search, const Speck *speck) {
  int width = MAX(speck->bounds.width, speck->bounds.height);
  int margin = width * (search->is_hard ? HARD_MARGIN : SOFT_MARGIN);
  Rectangle around = rectangle_grown(speck->bounds, margin);

  /* The round corners of tiles leave specks where they meet. */
  if (crosses_cells(around.left, around.width, search->art->width, search->options->columns) ||
      crosses_cells(around.top, around.height, search->art->height, search->options->rows))
    return false;
  if (!is_solid(search, around))
    return false;

  /* In smooth art, nobody draws round a pixel or two: those are missing from a line. */
  bool may_be_drawn = search->is_hard || speck->count > 2;
  return !may_be_drawn || !is_outlined(search, speck);
}

static uint64_t eight_at(const uint8_t *values) {
  uint64_t eight;
  memcpy(&eight, values, sizeof eight);
  return eight;
}

/* The first pixel of a speck is outside, with the inside above it and to its left. */
static bool search_row(Search *search, int y) {
  static const uint64_t inside_bits = 0x0101010101010101U * HALF_COVERED;
  const uint8_t *row = plane_row(search->coverage, y);
  const uint8_t *above = plane_row(search->coverage, y - 1);
  int width = search->coverage->width;
  for (int x = 1; x < width; x++) {
    while (x + 8 < width &&
           !(~eight_at(row + x) & eight_at(row + x - 1) & eight_at(above + x) & inside_bits))
      x += 8;
    if (row[x] >= HALF_COVERED || row[x - 1] < HALF_COVERED || above[x] < HALF_COVERED)
      continue;

    Speck speck;
    if (!trace_speck(search, x, y, &speck) || !is_pinhole(search, &speck))
      continue;
    if (!array_push(&search->pinholes, speck.bounds))
      return false;
  }
  return true;
}

/* With its soft edge. */
static void fill(Plane *coverage, Rectangle pinhole) {
  Rectangle whole = {0, 0, coverage->width, coverage->height};
  Rectangle filled = rectangle_overlap(rectangle_grown(pinhole, 1), whole);
  for (int y = filled.top; y < filled.top + filled.height; y++)
    memset(plane_row(coverage, y) + filled.left, 255, (size_t)filled.width);
}

bool pinholes_fill(Plane *coverage, const FormSources *sources, bool is_hard, Error *error) {
  const Bitmap *art = &sources->art->picture;
  int limit = MIN(art->width, art->height) / SIDE_PER_SPECK;
  Search search = {coverage, art, &sources->options, is_hard,
                   CLAMP(limit, NARROWEST_LIMIT, WIDEST_LIMIT)};
  bool ok = true;
  for (int y = 1; ok && y < coverage->height; y++)
    ok = search_row(&search, y);

  ARRAY_EACH (pinhole, &search.pinholes)
    fill(coverage, *pinhole);
  free(search.pinholes.items);
  if (!ok)
    return fail_memory(error);
  return true;
}
