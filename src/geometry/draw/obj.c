/* Each batch's vertices are written just before its shapes, a buffer at a time. */
#include "geometry/draw/obj.h"

#include "base/number_text.h"
#include "base/text_output.h"

typedef struct {
  const DrawList *list;
  TextOutput out;
  size_t positions, normals, uvs; /* written before this batch */
} ObjWriter;

static void put_numbers(Printer *printer, const double *numbers, int count) {
  for (int i = 0; i < count; i++) {
    double number = isfinite(numbers[i]) ? numbers[i] + 0.0 : 0; /* adding 0 turns -0 into 0 */
    print_to(printer, " %s", number_text(number).text);
  }
}

static void put_field(Printer *printer, const Batch *batch, const double *vertex, Field field,
                      const char *keyword) {
  int count = batch->layout.fields[field].count;
  if (!count)
    return;

  print_to(printer, "%s", keyword);
  put_numbers(printer, vertex + batch->layout.fields[field].at, MIN(count, 3));
  print_to(printer, count == 1 ? " 0\n" : "\n");
}

static void put_vertex(ObjWriter *writer, const Batch *batch, const double *vertex) {
  Printer *printer = &writer->out.printer;
  Vec3 position;
  vertex_position(vertex, &position);

  print_to(printer, "v");
  put_numbers(printer, (double[]){position.x, position.y, position.z}, 3);
  for (int i = 0; i < 3; i++)
    print_to(printer, " %.6g", vertex[VERTEX_COLOUR + i]);
  print_to(printer, "\n");

  put_field(printer, batch, vertex, FIELD_UV, "vt");
  put_field(printer, batch, vertex, FIELD_NORMAL, "vn");
}

static bool is_finite_shape(const DrawList *list, const Batch *batch, const uint32_t *indices) {
  for (unsigned i = 0; i < batch->shape; i++) {
    Vec3 position;
    if (!vertex_position(batch_vertex(list, batch, indices[i]), &position))
      return false;
  }
  return true;
}

/* A vertex of a face is v, v/vt, v//vn or v/vt/vn, each counted from 1. */
static void put_shape(ObjWriter *writer, const Batch *batch, const uint32_t *indices) {
  static const char *const keywords[] = {
      [SHAPE_POINT] = "p", [SHAPE_LINE] = "l", [SHAPE_TRIANGLE] = "f"};
  if (!is_finite_shape(writer->list, batch, indices))
    return;

  Printer *printer = &writer->out.printer;
  bool is_face = batch->shape == SHAPE_TRIANGLE;
  bool has_uv = is_face && batch->layout.fields[FIELD_UV].count;
  bool has_normal = is_face && batch->layout.fields[FIELD_NORMAL].count;

  print_to(printer, "%s", keywords[batch->shape]);
  for (unsigned i = 0; i < batch->shape; i++) {
    print_to(printer, " %zu", writer->positions + indices[i] + 1);
    if (has_uv)
      print_to(printer, "/%zu", writer->uvs + indices[i] + 1);
    if (has_normal)
      print_to(printer, "%s%zu", has_uv ? "/" : "//", writer->normals + indices[i] + 1);
  }
  print_to(printer, "\n");
}

static void put_batch(ObjWriter *writer, const Batch *batch) {
  for (size_t i = 0; i < batch->vertex_count; i++) {
    if (!text_output_drain(&writer->out))
      return;
    put_vertex(writer, batch, batch_vertex(writer->list, batch, i));
  }
  for (size_t i = 0; i < batch->shape_count; i++) {
    if (!text_output_drain(&writer->out))
      return;
    put_shape(writer, batch, batch_indices(writer->list, batch, i));
  }

  writer->positions += batch->vertex_count;
  if (batch->layout.fields[FIELD_UV].count)
    writer->uvs += batch->vertex_count;
  if (batch->layout.fields[FIELD_NORMAL].count)
    writer->normals += batch->vertex_count;
}

bool draw_list_save_obj(const DrawList *list, const char *path, Error *error) {
  ObjWriter writer = {.list = list};
  bool ok = text_output_open(&writer.out, path, error);
  ARRAY_EACH (batch, &list->batches)
    put_batch(&writer, batch);
  return text_output_finish(&writer.out, ok);
}
