/* A scene as Wavefront OBJ, with a material for each colour. */
#include "geometry/scene/outputs.h"

#include "base/number_text.h"
#include "base/text_output.h"
#include "geometry/scene/visible_shapes.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { COLOURS = 1 << 24 };

/* An OBJ has no camera to size a point's cross by, so the size is fixed. */
static const double CROSS_REACH = 0.01;

typedef struct {
  TextOutput obj, mtl;
  TextOutput *materials; /* one of the two */
  uint8_t *is_defined;   /* a bit for each colour */
  size_t shapes, points; /* written so far */
} ObjWriter;

static void define_material(ObjWriter *writer, uint32_t colour) {
  assert(colour < COLOURS);
  uint8_t bit = (uint8_t)(1 << colour % 8);
  if (writer->is_defined[colour / 8] & bit)
    return;
  writer->is_defined[colour / 8] |= bit;

  Printer *printer = &writer->materials->printer;
  print_to(printer, "\nnewmtl color_%06x\nKd", colour);
  for (int shift = 16; shift >= 0; shift -= 8)
    print_to(printer, " %s", number_text((colour >> shift & 255) / 255.0).text);
  print_to(printer, "\nKs 0.5 0.5 0.5\nNs 18\n");
}

static void put_point(Printer *printer, Vec3 point) {
  print_to(printer, "v %s %s %s\n", number_text(point.x).text, number_text(point.y).text,
           number_text(point.z).text);
}

/* OBJ numbers the points of the whole file, from 1. */
static void put_element(ObjWriter *writer, const VisibleShape *shape, size_t element) {
  Printer *printer = &writer->obj.printer;
  print_to(printer, shape->element_kind == ELEMENT_LINE ? "l" : "f");
  for (int corner = 0; corner < (int)shape->element_kind; corner++)
    print_to(printer, " %zu", writer->points + visible_shape_index(shape, element, corner) + 1);
  print_to(printer, "\n");
}

static bool put_shape(void *context, const VisibleShape *shape, Error *error) {
  (void)error;
  ObjWriter *writer = context;
  TextOutput *obj = &writer->obj;
  define_material(writer, shape->colour);
  print_to(&obj->printer, "\no %s%zu\nusemtl color_%06x\n", shape->name, writer->shapes,
           shape->colour);

  for (size_t i = 0; i < shape->point_count; i++) {
    if (!text_output_drain(obj))
      return false;
    put_point(&obj->printer, shape->points[i]);
  }
  for (size_t i = 0; i < shape->element_count; i++) {
    if (!text_output_drain(obj))
      return false;
    put_element(writer, shape, i);
  }
  writer->shapes++;
  writer->points += shape->point_count;

  if (!text_output_drain(obj))
    return false;
  return text_output_drain(writer->materials);
}

static bool is_stream(const char *path) {
  if (!strcmp(path, "-"))
    return true;
  struct stat status;
  return stat(path, &status) == 0 && !S_ISREG(status.st_mode);
}

static bool open_material_file(ObjWriter *writer, const char *source, const char *path,
                               Error *error) {
  if (!output_spares_input(path, source, error))
    return false;
  writer->materials = &writer->mtl;
  if (!text_output_open(&writer->mtl, path, error))
    return false;

  const char *name = path_base_name(path);
  print_to(&writer->obj.printer, "mtllib %.*s\n", (int)strcspn(name, "\r\n"), name);
  return true;
}

static bool open_outputs(ObjWriter *writer, const char *source, const char *obj_path,
                         Error *error) {
  if (!text_output_open(&writer->obj, obj_path, error))
    return false;
  writer->materials = &writer->obj;
  if (is_stream(obj_path) || path_has_ending(obj_path, ".mtl"))
    return true;

  char *path = path_with_ending(obj_path, ".mtl");
  if (!path)
    return fail_memory(error);
  bool ok = open_material_file(writer, source, path, error);
  free(path);
  return ok;
}

static bool finish_outputs(ObjWriter *writer, bool ok) {
  if (writer->materials == &writer->mtl) {
    /* The materials are kept only once all of the OBJ is written. */
    if (ok)
      ok = text_output_flush(&writer->obj);
    ok = text_output_finish(&writer->mtl, ok);
  }
  return text_output_finish(&writer->obj, ok);
}

bool scene_save_obj(const Scene *scene, bool has_boxes, const char *source, const char *path,
                    Error *error) {
  ObjWriter writer = {.is_defined = calloc(COLOURS / 8, 1)};
  if (!writer.is_defined)
    return fail_memory(error);

  ShapeVisitor visitor = {put_shape, &writer, has_boxes, CROSS_REACH};
  bool ok = open_outputs(&writer, source, path, error);
  if (ok)
    ok = scene_visit_shapes(scene, &visitor, error);
  free(writer.is_defined);
  return finish_outputs(&writer, ok);
}
