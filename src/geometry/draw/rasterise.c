/* Draws the pieces of a screen into one band. Coverage is decided in integers, so it is exact. */
#include "geometry/draw/screen.h"

#include "base/simd.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { ALPHA = 3 };

/* Rows up to this many samples wide are quicker to walk than to divide. */
enum { SHORT_ROW = 16 };

/* Where the samples of one axis lie: sample n is at offset + n * spacing subpixels. */
typedef struct {
  int64_t offset, spacing;
  int first, last; /* those that may be drawn */
} Axis;

typedef struct {
  const Screen *screen;
  const Band *band;
  Axis columns; /* all of the band's */
  Axis rows;    /* those of the piece being drawn */
  Fragment *fragments;
  uint32_t source; /* what that piece leaves in a fragment */
} Target;

/* `divisor` is positive, and is mostly SUBPIXELS, for which a shift is much quicker. */
ALWAYS_INLINE int64_t floor_divide(int64_t dividend, int64_t divisor) {
  if (divisor == SUBPIXELS)
    return dividend >> SUBPIXEL_BITS;
  return dividend / divisor - (dividend % divisor < 0);
}

ALWAYS_INLINE int64_t position_of(const Axis *axis, int64_t sample) {
  return axis->offset + sample * axis->spacing;
}

/* The axis cut down to the samples from `low` to `high` subpixels, both included. */
ALWAYS_INLINE Axis between(Axis axis, int64_t low, int64_t high) {
  int64_t first = -floor_divide(axis.offset - low, axis.spacing);
  int64_t last = floor_divide(high - axis.offset, axis.spacing);
  axis.first = (int)MAX(first, axis.first);
  axis.last = (int)MIN(last, axis.last);
  return axis;
}

/* The sample, if any, within the pixel-wide strip around a position. */
ALWAYS_INLINE Axis around(Axis axis, int64_t position) {
  return between(axis, position - SUBPIXELS / 2 + 1, position + SUBPIXELS / 2);
}

ALWAYS_INLINE Fragment *fragment_at(const Target *target, int column, int row) {
  size_t width = (size_t)target->columns.last + 1;
  return target->fragments + (size_t)(row - target->band->first_row) * width + (size_t)column;
}

/* A fragment's colour, and the step by which it is converted to and from floats. */
typedef uint16_t Codes __attribute__((vector_size(8)));
typedef int32_t WideCodes __attribute__((vector_size(16)));

/* Porter and Duff's "over", with straight alpha. */
ALWAYS_INLINE Colour over(Colour colour, const Fragment *below) {
  Codes codes;
  memcpy(&codes, below->colour, sizeof codes);
  WideCodes wide = __builtin_convertvector(codes, WideCodes);
  Colour under = __builtin_convertvector(wide, Colour) / UINT16_MAX;

  float showing = under[ALPHA] * (1 - colour[ALPHA]);
  float alpha = colour[ALPHA] + showing;
  if (alpha <= 0)
    return (Colour){0};

  colour = (colour * colour[ALPHA] + under * showing) / alpha;
  colour[ALPHA] = alpha;
  return colour;
}

/* Interpolation leaves colours within rounding of 0..1, and adding a half absorbs that. */
ALWAYS_INLINE void paint(Fragment *fragment, Colour colour, float nearness, uint32_t source) {
  if (colour[ALPHA] < 1)
    colour = over(colour, fragment);

  WideCodes wide = __builtin_convertvector(colour * UINT16_MAX + 0.5F, WideCodes);
  Codes codes = __builtin_convertvector(wide, Codes);
  memcpy(fragment->colour, &codes, sizeof codes);
  fragment->nearness = nearness;
  fragment->source = source;
}

/* Paints the first sample of the two axes, if both have one. */
static void plot(const Target *target, Axis columns, Axis rows, Colour colour, double depth) {
  if (columns.first > columns.last || rows.first > rows.last)
    return;

  Fragment *fragment = fragment_at(target, columns.first, rows.first);
  float nearness = (float)(1 - depth);
  if (nearness >= fragment->nearness)
    paint(fragment, colour, nearness, target->source);
}

/* One pixel for each step along the longer axis. The last end is left to the next line, so that a
 * strip draws no pixel twice. */
static void draw_line(const Target *target, const ScreenVertex *a, const ScreenVertex *b) {
  bool is_steep = abs(b->y - a->y) > abs(b->x - a->x);
  int64_t start = is_steep ? a->y : a->x;
  int64_t length = (is_steep ? b->y : b->x) - start;
  int64_t side = is_steep ? a->x : a->y;
  int64_t rise = (is_steep ? b->x : b->y) - side;
  if (!length)
    return;

  Axis along = is_steep ? target->rows : target->columns;
  Axis across = is_steep ? target->columns : target->rows;
  along = between(along, MIN(start, start + length + 1), MAX(start, start + length - 1));
  if (rise) {
    /* Only the stretch that comes near these rows is worth walking. */
    int64_t from = start + (position_of(&across, across.first) - SUBPIXELS - side) * length / rise;
    int64_t to = start + (position_of(&across, across.last) + SUBPIXELS - side) * length / rise;
    along = between(along, CLAMP(MIN(from, to), INT32_MIN, INT32_MAX),
                    CLAMP(MAX(from, to), INT32_MIN, INT32_MAX));
  }

  for (Axis here = along; here.first <= along.last; here.first++) {
    int64_t gone = position_of(&along, here.first) - start;
    double t = (double)gone / (double)length;
    double toward_b = t * b->inverse_w / ((1 - t) * a->inverse_w + t * b->inverse_w);
    Colour colour = a->colour + (b->colour - a->colour) * (float)toward_b;
    double depth = a->depth + ((double)b->depth - a->depth) * t;

    Axis beside = around(across, side + floor_divide(llabs(gone) * rise, llabs(length)));
    plot(target, is_steep ? beside : here, is_steep ? here : beside, colour, depth);
  }
}

/* Twice the area between an edge and a sample, which is not negative inside the triangle: the edge
 * function of Pineda, "A parallel algorithm for polygon rasterization" (1988). */
typedef struct {
  int64_t value, per_column, per_row;
  int64_t least; /* 0 on a top or left edge, which owns the samples on it; otherwise 1 */
} Edge;

ALWAYS_INLINE Edge edge_between(const ScreenVertex *from, const ScreenVertex *to,
                                const Axis *columns, const Axis *rows) {
  int64_t dx = to->x - from->x;
  int64_t dy = to->y - from->y;
  int64_t first_x = position_of(columns, columns->first);
  int64_t first_y = position_of(rows, rows->first);
  bool is_top_or_left = dy < 0 || (dy == 0 && dx > 0);
  return (Edge){.value = dx * (first_y - from->y) - dy * (first_x - from->x),
                .per_column = -dy * columns->spacing,
                .per_row = dx * rows->spacing,
                .least = !is_top_or_left};
}

ALWAYS_INLINE bool covers(const Edge edges[3], int64_t column) {
  int64_t signs = 0;
  for (int i = 0; i < 3; i++)
    signs |= edges[i].value + column * edges[i].per_column - edges[i].least;
  return signs >= 0;
}

/* Narrows the columns, which start at 0, to those covered. If none is, `first` ends past `last`. */
ALWAYS_INLINE void find_run(const Edge edges[3], int64_t *first, int64_t *last) {
  if (*last < SHORT_ROW) {
    uint32_t covered = 0;
    for (int64_t column = 0; column <= *last; column++)
      covered |= (uint32_t)covers(edges, column) << column;
    *first = covered ? __builtin_ctz(covered) : 0;
    *last = covered ? 31 - __builtin_clz(covered) : -1;
    return;
  }

  for (int i = 0; i < 3; i++) {
    int64_t margin = edges[i].value - edges[i].least;
    int64_t step = edges[i].per_column;
    if (margin < 0 && step <= 0)
      *last = -1;
    if (margin < 0 && step > 0)
      *first = MAX(*first, (step - 1 - margin) / step);
    if (margin >= 0 && step < 0)
      *last = MIN(*last, margin / -step);
  }
}

/* Differences from the first vertex keep a constant depth or colour exactly constant. */
typedef struct {
  double nearness, nearness_by[2], inverse_w[3];
  Colour colour, colour_by[2];
} Gradients;

ALWAYS_INLINE Gradients gradients_of(const ScreenVertex *a, const ScreenVertex *b,
                                     const ScreenVertex *c, int64_t area) {
  return (Gradients){
      .nearness = 1.0 - a->depth,
      .nearness_by = {((double)a->depth - b->depth) / (double)area,
                      ((double)a->depth - c->depth) / (double)area},
      .inverse_w = {a->inverse_w, b->inverse_w, c->inverse_w},
      .colour = a->colour,
      .colour_by = {b->colour - a->colour, c->colour - a->colour},
  };
}

ALWAYS_INLINE void fill_run(Fragment *fragments, const Edge edges[3], int64_t first, int64_t last,
                            const Gradients *gradients, uint32_t source) {
  for (int64_t column = first; column <= last; column++) {
    double areas[3];
    for (int i = 0; i < 3; i++)
      areas[i] = (double)(edges[i].value + column * edges[i].per_column);

    double exact = gradients->nearness + areas[1] * gradients->nearness_by[0] +
                   areas[2] * gradients->nearness_by[1];
    float nearness = (float)MAX(exact, 0);
    if (nearness < fragments[column].nearness)
      continue;

    /* Depth is linear on the screen, but colour needs correcting for perspective. */
    double second = areas[1] * gradients->inverse_w[1];
    double third = areas[2] * gradients->inverse_w[2];
    double scale = 1 / (areas[0] * gradients->inverse_w[0] + second + third);
    Colour colour = gradients->colour + gradients->colour_by[0] * (float)(second * scale) +
                    gradients->colour_by[1] * (float)(third * scale);
    paint(&fragments[column], colour, nearness, source);
  }
}

FOR_EACH_CPU static void draw_triangle(const Target *target, const ScreenVertex *a,
                                       const ScreenVertex *b, const ScreenVertex *c) {
  int64_t area = (int64_t)(b->x - a->x) * (c->y - a->y) - (int64_t)(b->y - a->y) * (c->x - a->x);
  if (area < 0) {
    const ScreenVertex *swapped = b;
    b = c;
    c = swapped;
    area = -area;
  }

  Axis columns = between(target->columns, MIN(a->x, MIN(b->x, c->x)), MAX(a->x, MAX(b->x, c->x)));
  Axis rows = between(target->rows, MIN(a->y, MIN(b->y, c->y)), MAX(a->y, MAX(b->y, c->y)));
  if (!area || columns.first > columns.last || rows.first > rows.last)
    return;

  /* Each edge is opposite the vertex that it weighs. */
  Edge edges[3] = {edge_between(b, c, &columns, &rows), edge_between(c, a, &columns, &rows),
                   edge_between(a, b, &columns, &rows)};
  Gradients gradients = gradients_of(a, b, c, area);

  for (int row = rows.first; row <= rows.last; row++) {
    int64_t first = 0;
    int64_t last = columns.last - columns.first;
    find_run(edges, &first, &last);
    fill_run(fragment_at(target, columns.first, row), edges, first, last, &gradients,
             target->source);
    for (int i = 0; i < 3; i++)
      edges[i].value += edges[i].per_row;
  }
}

static void draw_piece(void *context, RowExtent extent) {
  Target *target = context;
  const Piece *piece = &target->screen->pieces.items[extent.id];
  const ScreenVertex *vertices = target->screen->vertices.items;
  const ScreenVertex *a = &vertices[piece->vertices[0]];

  /* Pieces can be many and small, so the usual step of 1 is spared the divisions. */
  int step = target->band->grid.step;
  target->rows.first = step == 1 ? extent.top : divide_up(extent.top, step);
  target->rows.last = step == 1 ? extent.bottom : extent.bottom / step;
  target->source = piece->source + 1U;

  if (piece->shape == SHAPE_TRIANGLE)
    draw_triangle(target, a, &vertices[piece->vertices[1]], &vertices[piece->vertices[2]]);
  else if (piece->shape == SHAPE_LINE)
    draw_line(target, a, &vertices[piece->vertices[1]]);
  else
    plot(target, around(target->columns, a->x), around(target->rows, a->y), a->colour, a->depth);
}

void screen_rasterise(const Screen *screen, const Band *band, SamplePoint point,
                      Fragment *fragments) {
  assert(point.x >= 0 && point.x < SUBPIXELS);
  assert(point.y >= 0 && point.y < SUBPIXELS);

  int columns = grid_columns(band->grid);
  memset(fragments, 0, (size_t)band->rows * (size_t)columns * sizeof *fragments);

  int step = band->grid.step;
  int64_t spacing = (int64_t)step * SUBPIXELS;
  Target target = {.screen = screen,
                   .band = band,
                   .columns = {.offset = point.x, .spacing = spacing, .last = columns - 1},
                   .rows = {.offset = point.y, .spacing = spacing},
                   .fragments = fragments};
  int top = band->first_row * step;
  int bottom = (band->first_row + band->rows - 1) * step;
  row_index_visit(&screen->rows, top, bottom, draw_piece, &target);
}
