/* A scene as Wavefront OBJ, with a material for each colour. */
#include "geometry/scene/outputs.h"

#include "base/number_text.h"
#include "base/text_output.h"
#include "geometry/scene/visible_shapes.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
  TextOutput obj, mtl;
  TextOutput *materials; /* one of the two */
  uint8_t *is_defined;   /* a bit for each colour */
  size_t figures, points;
} ObjWriter;

static void define_material(ObjWriter *writer, uint32_t colour) {
  if (writer->is_defined[colour / 8] >> colour % 8 & 1)
    return;
  writer->is_defined[colour / 8] |= (uint8_t)(1 << colour % 8);
  Printer *printer = &writer->materials->printer;
  print_to(printer, "\nnewmtl color_%06x\nKd", colour);
  for (int shift = 16; shift >= 0; shift -= 8)
    print_to(printer, " %s", number_text((colour >> shift & 255) / 255.0).text);
  print_to(printer, "\nKs 0.5 0.5 0.5\nNs 18\n");
}

static bool put_figure(void *context, const Figure *figure, Error *error) {
  (void)error;
  ObjWriter *writer = context;
  Printer *printer = &writer->obj.printer;
  define_material(writer, figure->colour);
  print_to(printer, "\no %s%zu\nusemtl color_%06x\n", figure->name, writer->figures++,
           figure->colour);
  for (const Vec3 *point = figure->points;
       point < figure->points + figure->point_count && text_output_drain(&writer->obj); point++)
    print_to(printer, "v %s %s %s\n", number_text(point->x).text, number_text(point->y).text,
             number_text(point->z).text);
  for (size_t part = 0; part < figure->part_count && text_output_drain(&writer->obj); part++) {
    print_to(printer, figure->corners == 2 ? "l" : "f");
    for (int corner = 0; corner < figure->corners; corner++)
      print_to(printer, " %zu", writer->points + figure_point(figure, part, corner) + 1);
    print_to(printer, "\n");
  }
  writer->points += figure->point_count;
  return text_output_drain(&writer->obj) && text_output_drain(writer->materials);
}

static bool is_stream(const char *path) {
  struct stat status;
  return !strcmp(path, "-") || (!stat(path, &status) && !S_ISREG(status.st_mode));
}

static bool open_materials(ObjWriter *writer, const char *source, const char *obj_path,
                           Error *error) {
  writer->materials = &writer->obj;
  if (is_stream(obj_path) || path_has_ending(obj_path, ".mtl"))
    return true;
  char *path = path_with_ending(obj_path, ".mtl");
  bool ok = (path || fail_memory(error)) && output_spares_input(path, source, error) &&
            text_output_open(&writer->mtl, path, error);
  if (ok)
    print_to(&writer->obj.printer, "mtllib %.*s\n", (int)strcspn(path_base_name(path), "\r\n"),
             path_base_name(path));
  writer->materials = &writer->mtl;
  free(path);
  return ok;
}

bool scene_save_obj(const Scene *scene, bool has_boxes, const char *source, const char *path,
                    Error *error) {
  ObjWriter writer = {.is_defined = calloc(1 << 21, 1)};
  bool ok =
      (writer.is_defined || fail_memory(error)) && text_output_open(&writer.obj, path, error) &&
      open_materials(&writer, source, path, error) &&
      scene_visit_figures(scene, &(FigureVisitor){put_figure, &writer, has_boxes, 0.01}, error);
  free(writer.is_defined);
  if (writer.materials == &writer.mtl)
    ok = text_output_finish(&writer.mtl, ok && text_output_flush(&writer.obj));
  return text_output_finish(&writer.obj, ok);
}
