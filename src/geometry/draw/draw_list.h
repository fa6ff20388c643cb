/* Points, lines and triangles to be drawn in order. Holos and scenes both become one of these. */
#pragma once

#include "base/array.h"
#include "base/matrix.h"
#include "base/message.h"

/* Its value is its number of vertices. */
typedef enum { SHAPE_POINT = 1, SHAPE_LINE, SHAPE_TRIANGLE } Shape;

/* A vertex is a row of doubles: its position (x, y, z, w), its colour (sRGB and alpha, 0..1), and
 * then whichever of these fields its layout has. */
enum { VERTEX_COLOUR = 4, VERTEX_BASE = 8, MOST_ATTRIBUTES = 16 };

typedef enum {
  FIELD_NORMAL,
  FIELD_UV,
  FIELD_ATTRIBUTE,
  FIELD_COUNT = FIELD_ATTRIBUTE + MOST_ATTRIBUTES
} Field;

/* Start with a stride of VERTEX_BASE and the rest zeroed. Layouts are compared as bytes, so this
 * must have no padding. */
typedef struct {
  uint8_t stride; /* in doubles */
  struct {
    uint8_t at, count;  /* a count of 0 is a field that is absent */
    uint8_t is_integer; /* then it is not interpolated: a shape has its last vertex's */
  } fields[FIELD_COUNT];
} VertexLayout;

/* Puts the field, of up to four values, at the end of the vertex. */
void layout_add_field(VertexLayout *layout, Field field, int count, bool is_integer);

typedef struct {
  Matrix to_clip;
  /* Its first three rows turn a direction into x right, y up and z toward the viewer. */
  Matrix to_eye;
  bool is_left_handed; /* as clip space itself is: z is depth, and points away */
} View;

/* Works the viewer's axes out from the matrix. */
View view_of_matrix(const Matrix *to_clip);

/* Shapes of one kind, with one layout and one view. */
typedef struct {
  Shape shape;
  VertexLayout layout;
  size_t view;
  size_t first_value, vertex_count;
  size_t first_index; /* its indices count from its own first vertex */
  size_t first_shape, shape_count;
} Batch;

/* Batches are in drawing order, and each one's values, indices and shapes follow the last one's.
 * A zeroed list is empty. Threads may share one that no longer changes. */
typedef struct {
  ARRAY(View) views;
  ARRAY(Batch) batches;
  ARRAY(double) values;
  ARRAY(uint32_t) indices;
  size_t vertex_count, shape_count;
} DrawList;

/* The view of what is added from now on. One must be set first. */
bool draw_list_set_view(DrawList *list, const View *view, Error *error);

/* Room for vertices, and for the indices of shapes, which must be offset by `first_vertex`. The
 * caller fills all of it before the list is extended again. */
typedef struct {
  double *values;
  uint32_t *indices;
  uint32_t first_vertex;
} DrawRoom;

bool draw_list_extend(DrawList *list, Shape shape, const VertexLayout *layout, size_t vertices,
                      size_t shapes, DrawRoom *room, Error *error);
void draw_list_free(DrawList *list);

/* `shape` counts through the whole list. */
const Batch *draw_list_batch_of(const DrawList *list, size_t shape);

static inline const double *batch_vertex(const DrawList *list, const Batch *batch, size_t vertex) {
  return list->values.items + batch->first_value + vertex * batch->layout.stride;
}

/* `shape` counts within the batch. */
static inline const uint32_t *batch_indices(const DrawList *list, const Batch *batch,
                                            size_t shape) {
  return list->indices.items + batch->first_index + shape * batch->shape;
}

/* The position divided by w. False if that is not finite. */
bool vertex_position(const double *vertex, Vec3 *position);

/* Around every vertex that has a finite position. */
Box draw_list_bounds(const DrawList *list);

/* Fails if a list of this size would be over the limit. */
bool draw_list_check_size(size_t vertices, size_t shapes, Error *error);
