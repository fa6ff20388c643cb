/* From a draw list to pieces on the screen. Shapes are clipped in homogeneous space. */
#include "geometry/draw/screen.h"

#include "base/limits.h"

#include <assert.h>
#include <stdlib.h>

_Static_assert(LIMIT_PRIMITIVES < 1 << 30, "a shape's number fits Piece.source");

/* Sides are clipped only beyond this many half-screens, which keeps products of coordinates within
 * 64 bits and spares most shapes the clipper. */
static const double guard_band = 4;

/* Bounds on 1 / w, so that the rasteriser's weights neither overflow nor all vanish. */
static const double least_inverse_w = 1e-150;
static const double greatest_inverse_w = 1e150;

/* The planes are left, right, bottom, top, near and far. An outcode has a bit for each plane that a
 * vertex is outside, and one more. */
enum { SIDE_PLANES = 4, PLANES = 6, NOT_FINITE = 1 << PLANES };

/* A plane adds one corner to a convex polygon. The rest is room for rounding. */
enum { MOST_CORNERS = 3 + 2 * PLANES };

typedef struct {
  double position[4];
  Colour colour;
} ClipVertex;

typedef struct {
  Screen *screen;
  ARRAY(RowExtent) extents; /* one for each piece */
  ARRAY(uint8_t) outcodes;  /* of the batch's vertices */
} Builder;

/* Not negative on the inner side. Dividing by the guard band, not multiplying, cannot overflow. */
static double plane_distance(const double position[4], int plane) {
  double coordinate = plane < SIDE_PLANES ? position[plane / 2] / guard_band : position[2];
  return position[3] / 2 + (plane % 2 ? -coordinate : coordinate) / 2;
}

static unsigned outcode_of(const double position[4]) {
  unsigned planes = 0;
  for (int plane = 0; plane < PLANES; plane++) {
    double distance = plane_distance(position, plane);
    planes |= isfinite(distance) ? (unsigned)(distance < 0) << plane : NOT_FINITE;
  }

  /* Only (0, 0, 0, 0) is inside every plane without a place on the screen. */
  return planes || position[3] > 0 ? planes : NOT_FINITE;
}

static ClipVertex transform(const DrawList *list, const Batch *batch, size_t index) {
  const double *values = batch_vertex(list, batch, index);
  const double *colour = values + VERTEX_COLOUR;
  ClipVertex vertex = {
      .colour = {(float)colour[0], (float)colour[1], (float)colour[2], (float)colour[3]}};
  matrix_apply(&list->views.items[batch->view].to_clip, values, vertex.position);
  return vertex;
}

/* The bounds undo rounding in the clipper. NaN, from a vertex that is not drawn, becomes `low`. */
static double within(double value, double low, double high) {
  return value > low ? MIN(value, high) : low;
}

/* Measures from the edge of the guard band at first, so that the cast rounds a positive number. */
static int32_t snap(double coordinate, int size) {
  double subpixels =
      (within(coordinate, -guard_band, guard_band) + guard_band) * size * (SUBPIXELS / 2.0) + 0.5;
  return (int32_t)subpixels - (int32_t)(guard_band - 1) * size * (SUBPIXELS / 2);
}

/* This and the other functions that add return false if memory runs out. */
static bool add_vertex(Screen *screen, const ClipVertex *vertex) {
  const double *position = vertex->position;
  double w = position[3];
  ScreenVertex added = {.x = snap(position[0] / w, screen->width),
                        .y = snap(-position[1] / w, screen->height),
                        .depth = (float)within(position[2] / w / 2 + 0.5, 0, 1),
                        .colour = vertex->colour,
                        .inverse_w = within(1 / w, least_inverse_w, greatest_inverse_w)};
  return array_push(&screen->vertices, added);
}

static bool add_piece(Builder *builder, Piece piece) {
  Screen *screen = builder->screen;
  int32_t top = INT32_MAX;
  int32_t bottom = INT32_MIN;
  for (unsigned i = 0; i < piece.shape; i++) {
    int32_t y = screen->vertices.items[piece.vertices[i]].y;
    top = MIN(top, y);
    bottom = MAX(bottom, y);
  }

  /* Points and lines are a pixel thick. */
  int32_t reach = piece.shape == SHAPE_TRIANGLE ? 0 : SUBPIXELS;
  RowExtent extent = {.top = MAX(top - reach, 0) / SUBPIXELS,
                      .bottom = MIN((bottom + reach) / SUBPIXELS, screen->height - 1),
                      .id = (uint32_t)screen->pieces.count};
  if (extent.top > extent.bottom)
    return true;

  if (!array_push(&screen->pieces, piece))
    return false;
  return array_push(&builder->extents, extent);
}

/* Always measured from the inner end, so that two shapes cut a shared edge at the same point. */
static ClipVertex cut(const ClipVertex *inner, const ClipVertex *outer, int plane) {
  double near = plane_distance(inner->position, plane) / 2;
  double far = -plane_distance(outer->position, plane) / 2;
  double t = near / (near + far);

  ClipVertex vertex = {.colour = inner->colour + (outer->colour - inner->colour) * (float)t};
  for (int i = 0; i < 4; i++)
    vertex.position[i] = inner->position[i] + (outer->position[i] * t - inner->position[i] * t);
  return vertex;
}

/* Sutherland and Hodgman, "Reentrant polygon clipping" (1974), for one plane. Returns how many
 * corners are kept. */
static int clip_polygon(const ClipVertex *corners, int count, bool is_closed, int plane,
                        ClipVertex *kept) {
  int kept_count = 0;
  for (int i = 0; i < count && kept_count + 2 <= MOST_CORNERS; i++) {
    const ClipVertex *a = &corners[i];
    const ClipVertex *b = &corners[(i + 1) % count];
    bool a_is_in = plane_distance(a->position, plane) >= 0;
    bool b_is_in = plane_distance(b->position, plane) >= 0;

    if (a_is_in)
      kept[kept_count++] = *a;
    if (a_is_in != b_is_in && (is_closed || i + 1 < count))
      kept[kept_count++] = a_is_in ? cut(a, b, plane) : cut(b, a, plane);
  }
  return kept_count;
}

static bool add_clipped(Builder *builder, const Batch *batch, const uint32_t *indices,
                        Piece piece) {
  Screen *screen = builder->screen;
  ClipVertex corners[2][MOST_CORNERS];
  int count = (int)batch->shape;
  for (int i = 0; i < count; i++)
    corners[0][i] = transform(screen->list, batch, indices[i]);

  /* Back and forth between the two lists. PLANES is even, so the result is in the first. */
  bool is_closed = batch->shape == SHAPE_TRIANGLE;
  for (int plane = 0; plane < PLANES; plane++)
    count = clip_polygon(corners[plane % 2], count, is_closed, plane, corners[1 - plane % 2]);

  uint32_t first = (uint32_t)screen->vertices.count;
  for (int i = 0; i < count; i++)
    if (!add_vertex(screen, &corners[0][i]))
      return false;

  /* A fan of triangles, or the one line. */
  for (uint32_t i = 0; (int)(i + batch->shape) <= count; i++) {
    piece.vertices[0] = first;
    piece.vertices[1] = first + i + 1;
    piece.vertices[2] = first + i + 2;
    if (!add_piece(builder, piece))
      return false;
  }
  return true;
}

/* `first_vertex` is where the batch's vertices start among the screen's. */
static bool add_shape(Builder *builder, const Batch *batch, size_t shape, uint32_t first_vertex) {
  const uint32_t *indices = batch_indices(builder->screen->list, batch, shape);
  Piece piece = {.source = (uint32_t)(batch->first_shape + shape), .shape = batch->shape};
  unsigned any_outside = 0;
  unsigned all_outside = ~0U;
  for (unsigned i = 0; i < batch->shape; i++) {
    assert(indices[i] < batch->vertex_count);
    piece.vertices[i] = first_vertex + indices[i];
    any_outside |= builder->outcodes.items[indices[i]];
    all_outside &= builder->outcodes.items[indices[i]];
  }

  if (!any_outside)
    return add_piece(builder, piece);
  if (all_outside || (any_outside & NOT_FINITE))
    return true;
  return add_clipped(builder, batch, indices, piece);
}

static bool add_batch(Builder *builder, const Batch *batch) {
  Screen *screen = builder->screen;
  if (!array_reserve(&builder->outcodes, batch->vertex_count))
    return false;

  uint32_t first_vertex = (uint32_t)screen->vertices.count;
  for (size_t i = 0; i < batch->vertex_count; i++) {
    ClipVertex vertex = transform(screen->list, batch, i);
    builder->outcodes.items[i] = (uint8_t)outcode_of(vertex.position);
    if (!add_vertex(screen, &vertex))
      return false;
  }

  for (size_t shape = 0; shape < batch->shape_count; shape++)
    if (!add_shape(builder, batch, shape, first_vertex))
      return false;
  return true;
}

static bool add_list(Builder *builder, const DrawList *list) {
  Screen *screen = builder->screen;
  if (!array_reserve(&screen->vertices, list->vertex_count))
    return false;
  if (!array_reserve(&screen->pieces, list->shape_count))
    return false;
  if (!array_reserve(&builder->extents, list->shape_count))
    return false;

  ARRAY_EACH (batch, &list->batches)
    if (!add_batch(builder, batch))
      return false;
  return row_index_build(&screen->rows, builder->extents.items, builder->extents.count,
                         screen->height);
}

bool screen_build(Screen *screen, const DrawList *list, int width, int height, Error *error) {
  assert(width > 0 && height > 0);

  *screen = (Screen){.list = list, .width = width, .height = height};
  Builder builder = {.screen = screen};
  bool ok = add_list(&builder, list);
  free(builder.extents.items);
  free(builder.outcodes.items);

  if (!ok)
    return fail_memory(error);
  return true;
}

void screen_free(Screen *screen) {
  free(screen->vertices.items);
  free(screen->pieces.items);
  row_index_free(&screen->rows);
  *screen = (Screen){0};
}
