/* One point or triangle a line, with the annotations put back beside their owners. */
#include "geometry/mesh/write.h"

#include "base/output.h"
#include "base/path.h"

#include <stdio.h>
#include <stdlib.h>

bool mesh_syntax_of_path(const char *path, MeshSyntax *syntax) {
  *syntax = path_has_ending(path, ".json") ? MESH_JSON : MESH_SHASTINA;
  return *syntax == MESH_JSON || path_has_ending(path, ".lmesh");
}

bool mesh_require_syntax(const char *path, MeshSyntax *syntax, Error *error) {
  if (!mesh_syntax_of_path(path, syntax))
    return fail(error, path, "a mesh can be written only as .lmesh or .json");
  return true;
}

/* The index of the owner's first annotation, or of where that would be. */
static size_t first_annotation(const Annotations *annotations, uint32_t owner) {
  size_t low = 0;
  size_t high = annotations->count;
  while (low < high) {
    size_t middle = (low + high) / 2;
    if (annotations->items[middle].owner < owner)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static void put_annotations(Printer *out, Annotations *annotations, uint32_t owner, bool trailing,
                            const char *before, const char *after) {
  for (size_t i = first_annotation(annotations, owner); i < annotations->count; i++) {
    Annotation *annotation = &annotations->items[i];
    if (annotation->owner != owner)
      break;
    if (annotation->is_trailing != trailing || annotation->is_written)
      continue;

    print_to(out, "%s%.*s%s", before, annotation->size, annotation->start, after);
    annotation->is_written = true;
  }
}

static void put_line(Printer *out, Annotations *annotations, uint32_t owner,
                     const char *operation) {
  put_annotations(out, annotations, owner, false, "", "\n");
  print_to(out, "%s", operation);
  put_annotations(out, annotations, owner, true, " ", "");
  print_to(out, "\n");
}

static void put_shastina(Printer *out, const Mesh *mesh, Annotations *annotations) {
  put_annotations(out, annotations, ANNOTATION_AT_START, false, "", "\n");
  print_to(out, "%%lilac-mesh;\n%%dim %zu %zu;\n", mesh->points.count, mesh->triangles.count);

  char line[64];
  ARRAY_EACH (point, &mesh->points) {
    snprintf(line, sizeof line, "%d %d %d %d p", point->normd, point->norma, point->x, point->y);
    put_line(out, annotations, point->offset, line);
  }
  ARRAY_EACH (triangle, &mesh->triangles) {
    const uint32_t *points = triangle->points;
    snprintf(line, sizeof line, "%u %u %u t", points[0], points[1], points[2]);
    put_line(out, annotations, triangle->offset, line);
  }

  /* These are the last comments, and those of items that a repair removed. */
  ARRAY_EACH (comment, annotations)
    if (!comment->is_written)
      print_to(out, "%.*s\n", comment->size, comment->start);
  print_to(out, "|;\n");
}

static void put_json(Printer *out, const Mesh *mesh, Annotations *annotations) {
  const MeshPoint *points = mesh->points.items;
  print_to(out, "{\n");
  put_annotations(out, annotations, ANNOTATION_AT_START, false, "  ", ",\n");

  print_to(out, "  \"points\": [");
  ARRAY_EACH (point, &mesh->points) {
    print_to(out, "%s\n    {\"uid\": \"%x\", \"nrm\": \"%d,%d\", \"loc\": \"%d,%d\"",
             point == points ? "" : ",", point->uid, point->normd, point->norma, point->x,
             point->y);
    put_annotations(out, annotations, point->offset, false, ", ", "");
    print_to(out, "}");
  }

  print_to(out, "\n  ],\n  \"tris\": [");
  ARRAY_EACH (triangle, &mesh->triangles)
    print_to(out, "%s\n    [\"%x\", \"%x\", \"%x\"]", triangle == mesh->triangles.items ? "" : ",",
             points[triangle->points[0]].uid, points[triangle->points[1]].uid,
             points[triangle->points[2]].uid);
  print_to(out, "\n  ]\n}\n");
}

bool mesh_format(const Mesh *mesh, MeshSyntax syntax, Annotations *annotations, Bytes *out,
                 Error *error) {
  if (syntax == MESH_SHASTINA && mesh->points.count > MESH_SHASTINA_POINTS) {
    fail(error, NULL, "the mesh is too large for Shastina: it has %zu points, and the limit is %d",
         mesh->points.count, MESH_SHASTINA_POINTS);
    return fail_hint(error, "keep it as .json");
  }

  Annotations none = {0};
  if (!annotations)
    annotations = &none;

  Printer printer = {.bytes = *out};
  if (syntax == MESH_JSON)
    put_json(&printer, mesh, annotations);
  else
    put_shastina(&printer, mesh, annotations);
  *out = printer.bytes;

  if (printer.failed)
    return fail_memory(error);
  return true;
}

bool mesh_save(const Mesh *mesh, MeshSyntax syntax, Annotations *annotations, const char *path,
               Error *error) {
  Bytes bytes = {0};
  bool ok = mesh_format(mesh, syntax, annotations, &bytes, error);
  if (ok)
    ok = output_save(path, bytes.items, bytes.count, error);
  else
    message_set_path(error, path);
  free(bytes.items);
  return ok;
}
