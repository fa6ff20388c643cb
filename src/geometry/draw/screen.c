/* From a draw list to pieces on the screen. */
#include "geometry/draw/screen.h"

#include <stdlib.h>

/* Sides are clipped only beyond this many half-screens, which keeps products of coordinates within
 * 64 bits and spares most shapes the clipper. */
static const double guard_band = 4;

enum { PLANES = 6, NOT_FINITE = 1 << PLANES, MOST_CORNERS = 3 + 2 * PLANES };

typedef struct {
  double position[4];
  Colour colour;
} ClipVertex;

typedef struct {
  Screen *screen;
  ARRAY(RowExtent) extents;
  ARRAY(uint8_t) outsides; /* of the batch's vertices: a bit for each plane */
  bool is_out_of_memory;
} Builder;

/* Not negative on the inner side. Dividing by the guard band, not multiplying, cannot overflow. */
static double plane_distance(const double position[4], int plane) {
  double coordinate = plane < 4 ? position[plane / 2] / guard_band : position[2];
  return position[3] / 2 + (plane % 2 ? -coordinate : coordinate) / 2;
}

static unsigned outside_planes(const double position[4]) {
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

static int32_t snap(double coordinate, int size) {
  double subpixels =
      (within(coordinate, -guard_band, guard_band) + guard_band) * size * (SUBPIXELS / 2.0) + 0.5;
  return (int32_t)subpixels - (int32_t)(guard_band - 1) * size * (SUBPIXELS / 2);
}

static void add_vertex(Builder *builder, const ClipVertex *vertex) {
  Screen *screen = builder->screen;
  const double *p = vertex->position;
  ScreenVertex added = {snap(p[0] / p[3], screen->width), snap(-p[1] / p[3], screen->height),
                        (float)within(p[2] / p[3] / 2 + 0.5, 0, 1), vertex->colour,
                        within(1 / p[3], 1e-150, 1e150)};
  builder->is_out_of_memory |= !array_push(&screen->vertices, added);
}

static void add_piece(Builder *builder, Piece piece) {
  Screen *screen = builder->screen;
  if (builder->is_out_of_memory)
    return;
  int32_t top = INT32_MAX;
  int32_t bottom = INT32_MIN;
  for (unsigned i = 0; i < piece.shape; i++) {
    int32_t y = screen->vertices.items[piece.vertices[i]].y;
    top = MIN(top, y), bottom = MAX(bottom, y);
  }
  /* Points and lines are a pixel thick. */
  int32_t reach = piece.shape == SHAPE_TRIANGLE ? 0 : SUBPIXELS;
  RowExtent extent = {MAX(top - reach, 0) / SUBPIXELS,
                      MIN((bottom + reach) / SUBPIXELS, screen->height - 1),
                      (uint32_t)screen->pieces.count};
  if (extent.top <= extent.bottom)
    builder->is_out_of_memory =
        !array_push(&screen->pieces, piece) || !array_push(&builder->extents, extent);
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

static int clip_polygon(const ClipVertex *corners, int count, bool is_closed, int plane,
                        ClipVertex *kept) {
  int kept_count = 0;
  for (int i = 0; i < count && kept_count + 2 <= MOST_CORNERS; i++) {
    const ClipVertex *a = &corners[i];
    const ClipVertex *b = &corners[(i + 1) % count];
    bool a_is_in = plane_distance(a->position, plane) >= 0,
         b_is_in = plane_distance(b->position, plane) >= 0;
    if (a_is_in)
      kept[kept_count++] = *a;
    if (a_is_in != b_is_in && (is_closed || i + 1 < count))
      kept[kept_count++] = a_is_in ? cut(a, b, plane) : cut(b, a, plane);
  }
  return kept_count;
}

static void add_clipped(Builder *builder, const Batch *batch, const uint32_t *indices,
                        Piece piece) {
  ClipVertex corners[2][MOST_CORNERS];
  int count = (int)batch->shape;
  for (int i = 0; i < count; i++)
    corners[0][i] = transform(builder->screen->list, batch, indices[i]);
  for (int plane = 0; plane < PLANES; plane++)
    count = clip_polygon(corners[plane % 2], count, batch->shape == SHAPE_TRIANGLE, plane,
                         corners[!(plane % 2)]);
  uint32_t first = (uint32_t)builder->screen->vertices.count;
  for (int i = 0; i < count; i++)
    add_vertex(builder, &corners[0][i]);
  for (uint32_t i = 0; (int)(i + batch->shape) <= count; i++) {
    piece.vertices[0] = first, piece.vertices[1] = first + i + 1, piece.vertices[2] = first + i + 2;
    add_piece(builder, piece);
  }
}

static void add_batch(Builder *builder, const Batch *batch) {
  const DrawList *list = builder->screen->list;
  uint32_t first = (uint32_t)builder->screen->vertices.count;
  builder->is_out_of_memory |= !array_reserve(&builder->outsides, batch->vertex_count);
  uint8_t *outsides = builder->outsides.items;
  for (size_t i = 0; !builder->is_out_of_memory && i < batch->vertex_count; i++) {
    ClipVertex vertex = transform(list, batch, i);
    outsides[i] = (uint8_t)outside_planes(vertex.position);
    add_vertex(builder, &vertex);
  }
  for (size_t shape = 0; !builder->is_out_of_memory && shape < batch->shape_count; shape++) {
    const uint32_t *indices = batch_indices(list, batch, shape);
    Piece piece = {.source = (uint32_t)(batch->first_shape + shape), .shape = batch->shape};
    unsigned any = 0;
    unsigned all = ~0U;
    for (unsigned i = 0; i < batch->shape; i++) {
      piece.vertices[i] = first + indices[i];
      any |= outsides[indices[i]], all &= outsides[indices[i]];
    }
    if (!any)
      add_piece(builder, piece);
    else if (!all && !(any & NOT_FINITE))
      add_clipped(builder, batch, indices, piece);
  }
}

bool screen_build(Screen *screen, const DrawList *list, int width, int height, Error *error) {
  *screen = (Screen){list, width, height};
  Builder builder = {screen};
  builder.is_out_of_memory = !array_reserve(&screen->vertices, list->vertex_count) ||
                             !array_reserve(&screen->pieces, list->shape_count) ||
                             !array_reserve(&builder.extents, list->shape_count);
  ARRAY_EACH (batch, &list->batches)
    add_batch(&builder, batch);
  bool ok = !builder.is_out_of_memory &&
            row_index_build(&screen->rows, builder.extents.items, builder.extents.count, height);
  free(builder.extents.items);
  free(builder.outsides.items);
  return ok || fail_memory(error);
}

void screen_free(Screen *screen) {
  free(screen->vertices.items);
  free(screen->pieces.items);
  row_index_free(&screen->rows);
  *screen = (Screen){0};
}
