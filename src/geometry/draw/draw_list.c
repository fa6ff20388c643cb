/* Shapes join the last batch whenever they can, so that many small drawing calls stay cheap. */
#include "geometry/draw/draw_list.h"

#include "base/limits.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

void layout_add_field(VertexLayout *layout, Field field, int count, bool is_integer) {
  assert(field < FIELD_COUNT);
  assert(count >= 0 && count <= 4);
  if (!count)
    return;

  layout->fields[field].at = layout->stride;
  layout->fields[field].count = (uint8_t)count;
  layout->fields[field].is_integer = is_integer;
  layout->stride += count;
}

/* The part of a row that lies across the line of sight, which an off-centre lens tilts. */
static Vec3 across_sight(const Matrix *to_clip, int row) {
  Vec3 axis = matrix_axis(to_clip, row);
  Vec3 sight = vec3_unit(matrix_axis(to_clip, 3));
  return vec3_unit(vec3_combine(1, axis, -vec3_dot(axis, sight), sight));
}

View view_of_matrix(const Matrix *to_clip) {
  Vec3 right = across_sight(to_clip, 0);
  Vec3 toward = vec3_unit(vec3_cross(right, across_sight(to_clip, 1)));
  Vec3 up = vec3_cross(toward, right);
  return (View){.to_clip = *to_clip,
                .to_eye = matrix_from_axes(right, up, toward, (Vec3){0}),
                .is_left_handed = vec3_dot(toward, matrix_axis(to_clip, 2)) > 0};
}

bool draw_list_set_view(DrawList *list, const View *view, Error *error) {
  if (!array_push(&list->views, *view))
    return fail_memory(error);
  return true;
}

/* The last batch if such shapes may join it, or else a new one. NULL without memory. */
static Batch *batch_for(DrawList *list, Shape shape, const VertexLayout *layout) {
  size_t view = list->views.count - 1;
  if (list->batches.count) {
    Batch *last = &list->batches.items[list->batches.count - 1];
    if (last->shape == shape && last->view == view &&
        !memcmp(&last->layout, layout, sizeof *layout))
      return last;
  }

  Batch fresh = {.shape = shape,
                 .layout = *layout,
                 .view = view,
                 .first_value = list->values.count,
                 .first_index = list->indices.count,
                 .first_shape = list->shape_count};
  if (!array_push(&list->batches, fresh))
    return NULL;
  return &list->batches.items[list->batches.count - 1];
}

bool draw_list_check_size(size_t vertices, size_t shapes, Error *error) {
  if (shapes <= LIMIT_PRIMITIVES && vertices <= 3 * (size_t)LIMIT_PRIMITIVES)
    return true;
  return fail(error, NULL,
              "the drawing is over the limit of %d primitives, or of three times as many vertices",
              LIMIT_PRIMITIVES);
}

bool draw_list_extend(DrawList *list, Shape shape, const VertexLayout *layout, size_t vertices,
                      size_t shapes, DrawRoom *room, Error *error) {
  assert(list->views.count > 0);
  assert(layout->stride >= VERTEX_BASE);
  if (!draw_list_check_size(list->vertex_count + vertices, list->shape_count + shapes, error))
    return false;

  size_t values = vertices * layout->stride;
  size_t indices = shapes * shape;
  Batch *batch = batch_for(list, shape, layout);
  if (!batch)
    return fail_memory(error);
  if (!array_reserve(&list->values, values))
    return fail_memory(error);
  if (!array_reserve(&list->indices, indices))
    return fail_memory(error);

  *room = (DrawRoom){.values = list->values.items + list->values.count,
                     .indices = list->indices.items + list->indices.count,
                     .first_vertex = (uint32_t)batch->vertex_count};
  list->values.count += values;
  list->indices.count += indices;
  list->vertex_count += vertices;
  list->shape_count += shapes;
  batch->vertex_count += vertices;
  batch->shape_count += shapes;
  return true;
}

void draw_list_free(DrawList *list) {
  free(list->views.items);
  free(list->batches.items);
  free(list->values.items);
  free(list->indices.items);
  *list = (DrawList){0};
}

const Batch *draw_list_batch_of(const DrawList *list, size_t shape) {
  assert(shape < list->shape_count);

  size_t low = 0;
  size_t high = list->batches.count;
  while (high - low > 1) {
    size_t middle = (low + high) / 2;
    if (list->batches.items[middle].first_shape <= shape)
      low = middle;
    else
      high = middle;
  }
  return &list->batches.items[low];
}

bool vertex_position(const double *vertex, Vec3 *position) {
  *position = (Vec3){vertex[0] / vertex[3], vertex[1] / vertex[3], vertex[2] / vertex[3]};
  return vec3_is_finite(*position);
}

Box draw_list_bounds(const DrawList *list) {
  Box box = box_empty();
  ARRAY_EACH (batch, &list->batches) {
    for (size_t i = 0; i < batch->vertex_count; i++) {
      Vec3 position;
      if (vertex_position(batch_vertex(list, batch, i), &position))
        box = box_with(box, position);
    }
  }
  return box;
}
