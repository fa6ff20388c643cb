/* Draws the pieces of a screen into one band. Coverage is decided in integers, so it is exact. */
#include "geometry/draw/screen.h"

#include "base/simd.h"

#include <stdlib.h>
#include <string.h>

/* Where the samples of one axis lie: sample n is at offset + n * spacing subpixels. */
typedef struct {
  int64_t offset, spacing;
  int first, last; /* those that may be drawn */
} Axis;

typedef struct {
  const Screen *screen;
  const Band *band;
  Axis columns, rows;
  Fragment *fragments;
  uint32_t source;
} Target;

ALWAYS_INLINE int64_t floor_divide(int64_t a, int64_t b) {
  return b == SUBPIXELS ? a >> 8 : a / b - (a % b < 0);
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
  return target->fragments +
         (size_t)(row - target->band->first_row) * (size_t)(target->columns.last + 1) +
         (size_t)column;
}

typedef int32_t WideCodes __attribute__((vector_size(16)));
typedef uint16_t Codes __attribute__((vector_size(8)));

ALWAYS_INLINE Colour over(Colour colour, const Fragment *below) {
  Codes codes;
  memcpy(&codes, below->colour, sizeof codes);
  Colour under = __builtin_convertvector(__builtin_convertvector(codes, WideCodes), Colour) / 65535;
  float showing = under[3] * (1 - colour[3]);
  float alpha = colour[3] + showing;
  if (alpha <= 0)
    return (Colour){0};
  colour = (colour * colour[3] + under * showing) / alpha;
  colour[3] = alpha;
  return colour;
}

/* Interpolation leaves colours within rounding of 0..1, and adding a half absorbs that. */
ALWAYS_INLINE void paint(Fragment *fragment, Colour colour, float nearness, uint32_t source) {
  if (colour[3] < 1)
    colour = over(colour, fragment);
  Codes codes =
      __builtin_convertvector(__builtin_convertvector(colour * 65535 + 0.5F, WideCodes), Codes);
  memcpy(fragment->colour, &codes, sizeof codes);
  fragment->nearness = nearness;
  fragment->source = source;
}

static void plot(const Target *target, Axis columns, Axis rows, Colour colour, double depth) {
  if (columns.first > columns.last || rows.first > rows.last)
    return;
  Fragment *fragment = fragment_at(target, columns.first, rows.first);
  if ((float)(1 - depth) >= fragment->nearness)
    paint(fragment, colour, (float)(1 - depth), target->source);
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
  Axis along = between(is_steep ? target->rows : target->columns, MIN(start, start + length + 1),
                       MAX(start, start + length - 1));
  Axis across = is_steep ? target->columns : target->rows;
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
    Axis beside = around(across, side + floor_divide(llabs(gone) * rise, llabs(length)));
    plot(target, is_steep ? beside : here, is_steep ? here : beside,
         a->colour + (b->colour - a->colour) * (float)toward_b,
         a->depth + ((double)b->depth - a->depth) * t);
  }
}

/* Twice the area between an edge and a sample, which is not negative inside the triangle. */
typedef struct {
  int64_t value, per_column, per_row;
  int64_t least; /* 0 on a top or left edge, which owns the samples on it; otherwise 1 */
} Edge;

ALWAYS_INLINE Edge edge_between(const ScreenVertex *from, const ScreenVertex *to,
                                const Axis *columns, const Axis *rows) {
  int64_t dx = to->x - from->x;
  int64_t dy = to->y - from->y;
  return (Edge){dx * (position_of(rows, rows->first) - from->y) -
                    dy * (position_of(columns, columns->first) - from->x),
                -dy * columns->spacing, dx * rows->spacing, !(dy < 0 || (dy == 0 && dx > 0))};
}

ALWAYS_INLINE bool covers(const Edge edges[3], int64_t column) {
  int64_t signs = 0;
  for (int i = 0; i < 3; i++)
    signs |= edges[i].value + column * edges[i].per_column - edges[i].least;
  return signs >= 0;
}

/* Narrows the columns to those covered. Short rows are quicker to walk than to divide. */
ALWAYS_INLINE void find_run(const Edge edges[3], int64_t *first, int64_t *last) {
  if (*last < 16) {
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

ALWAYS_INLINE void fill_run(Fragment *fragments, const Edge edges[3], int64_t first, int64_t last,
                            const Gradients *g, uint32_t source) {
  for (int64_t column = first; column <= last; column++) {
    double areas[3];
    for (int i = 0; i < 3; i++)
      areas[i] = (double)(edges[i].value + column * edges[i].per_column);
    double exact = g->nearness + areas[1] * g->nearness_by[0] + areas[2] * g->nearness_by[1];
    float nearness = (float)MAX(exact, 0);
    if (nearness < fragments[column].nearness)
      continue;
    double second = areas[1] * g->inverse_w[1];
    double third = areas[2] * g->inverse_w[2];
    double scale = 1 / (areas[0] * g->inverse_w[0] + second + third);
    paint(&fragments[column],
          g->colour + g->colour_by[0] * (float)(second * scale) +
              g->colour_by[1] * (float)(third * scale),
          nearness, source);
  }
}

FOR_EACH_CPU static void draw_triangle(const Target *target, const ScreenVertex *a,
                                       const ScreenVertex *b, const ScreenVertex *c) {
  int64_t area = (int64_t)(b->x - a->x) * (c->y - a->y) - (int64_t)(b->y - a->y) * (c->x - a->x);
  if (area < 0) {
    const ScreenVertex *swapped = b;
    b = c, c = swapped, area = -area;
  }
  Axis columns = between(target->columns, MIN(a->x, MIN(b->x, c->x)), MAX(a->x, MAX(b->x, c->x)));
  Axis rows = between(target->rows, MIN(a->y, MIN(b->y, c->y)), MAX(a->y, MAX(b->y, c->y)));
  if (!area || columns.first > columns.last || rows.first > rows.last)
    return;
  Edge edges[3] = {edge_between(b, c, &columns, &rows), edge_between(c, a, &columns, &rows),
                   edge_between(a, b, &columns, &rows)};
  Gradients gradients = {
      1.0 - a->depth,
      {((double)a->depth - b->depth) / (double)area, ((double)a->depth - c->depth) / (double)area},
      {a->inverse_w, b->inverse_w, c->inverse_w},
      a->colour,
      {b->colour - a->colour, c->colour - a->colour}};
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
  int step = band->grid.step;
  int columns = grid_columns(band->grid);
  memset(fragments, 0, (size_t)band->rows * (size_t)columns * sizeof *fragments);
  Target target = {screen,
                   band,
                   {point.x, (int64_t)step * SUBPIXELS, 0, columns - 1},
                   {point.y, (int64_t)step * SUBPIXELS},
                   fragments};
  row_index_visit(&screen->rows, band->first_row * step, (band->first_row + band->rows - 1) * step,
                  draw_piece, &target);
}
