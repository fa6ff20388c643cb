/* The public mesh. */
#include "app/api/context.h"

#include "base/limits.h"
#include "geometry/mesh/repair.h"
#include "geometry/mesh/write.h"

#include <stdlib.h>
#include <string.h>

_Static_assert((int)LILAC_MESH_UNIT == (int)MESH_UNIT, "the public unit is the model's");

struct lilac_mesh {
  ARRAY(lilac_point) points;
  ARRAY(lilac_triangle) triangles;
};

void lilac_mesh_free(lilac_mesh *mesh) {
  if (!mesh)
    return;
  free(mesh->points.items);
  free(mesh->triangles.items);
  free(mesh);
}

const lilac_point *lilac_mesh_points(const lilac_mesh *mesh, size_t *count) {
  if (count)
    *count = mesh->points.count;
  return mesh->points.items;
}

const lilac_triangle *lilac_mesh_triangles(const lilac_mesh *mesh, size_t *count) {
  if (count)
    *count = mesh->triangles.count;
  return mesh->triangles.items;
}

static lilac_mesh *from_model(const Mesh *model, Error *error) {
  lilac_mesh *mesh = calloc(1, sizeof *mesh);
  bool ok = mesh != NULL;
  ARRAY_EACH (point, &model->points)
    ok = ok && array_push(&mesh->points, (lilac_point){point->uid, point->normd, point->norma,
                                                       point->x, point->y});
  ARRAY_EACH (triangle, &model->triangles)
    ok = ok &&
         array_push(&mesh->triangles, (lilac_triangle){{triangle->points[0], triangle->points[1],
                                                        triangle->points[2]}});
  if (ok || fail_memory(error))
    return mesh;
  lilac_mesh_free(mesh);
  return NULL;
}

/* The caller frees the model even after a failure. */
static bool to_model(const lilac_mesh *mesh, Mesh *model, Error *error) {
  bool ok = true;
  ARRAY_EACH (point, &mesh->points) {
    uint32_t uid = point->uid ? point->uid : (uint32_t)model->points.count + 1;
    ok = ok && array_push(&model->points,
                          (MeshPoint){uid, point->normd, point->norma, point->x, point->y});
  }
  ARRAY_EACH (triangle, &mesh->triangles) {
    const uint32_t *points = triangle->points;
    uint32_t last = MAX(points[0], MAX(points[1], points[2]));
    if (last >= mesh->points.count)
      return fail(error, NULL, "triangle %td uses point %u, which does not exist",
                  triangle - mesh->triangles.items, last);
    ok = ok && array_push(&model->triangles, (MeshTriangle){{points[0], points[1], points[2]}});
  }
  return ok || fail_memory(error);
}

lilac_mesh *lilac_mesh_read(lilac_context *context, const char *path) {
  Error error;
  Mesh model = {0};
  call_begin(context);
  bool ok = check_given(path, "path", &error) && mesh_load(&model, path, &error);
  lilac_mesh *mesh = ok ? from_model(&model, &error) : NULL;
  mesh_free(&model);
  call_end(context, mesh != NULL, &error);
  return mesh;
}

static void forget_place(Error *error) {
  char *line = strstr(error->text, " (line ");
  char *end = line ? strchr(line, ')') : NULL;
  if (end)
    memmove(line, end + 1, strlen(end + 1) + 1);
  error->line = error->column = 0;
  error->excerpt[0] = error->hint[0] = 0;
}

/* By way of its JSON, so that the reader's rules are the only ones. */
static bool mend(const Mesh *draft, Mesh *mended, Error *error) {
  Bytes json = {0};
  Text text = {0};
  MeshValidation validation = {.text = &text};
  bool ok = mesh_format(draft, MESH_JSON, NULL, &json, error) &&
            text_decode(&text, "", json.items, json.count, error) &&
            mesh_validate(mended, &validation, error) &&
            mesh_validation_accept(&validation, true, error) &&
            mesh_repair(mended, &validation, NULL, error);
  if (!ok)
    forget_place(error);
  text_free(&text);
  free(json.items);
  return ok;
}

lilac_mesh *lilac_mesh_new(lilac_context *context, const lilac_point *points, size_t point_count,
                           const lilac_triangle *triangles, size_t triangle_count) {
  const lilac_mesh given = {{(lilac_point *)points, point_count},
                            {(lilac_triangle *)triangles, triangle_count}};
  Error error;
  Mesh draft = {0};
  Mesh mended = {0};
  call_begin(context);
  bool ok = (!point_count || check_given(points, "points", &error)) &&
            (!triangle_count || check_given(triangles, "triangles", &error)) &&
            check_range((double)point_count, LIMIT_MESH_POINTS, "point_count", &error) &&
            check_range((double)triangle_count, LIMIT_MESH_TRIANGLES, "triangle_count", &error) &&
            to_model(&given, &draft, &error) && mend(&draft, &mended, &error);
  lilac_mesh *mesh = ok ? from_model(&mended, &error) : NULL;
  mesh_free(&draft), mesh_free(&mended);
  call_end(context, mesh != NULL, &error);
  return mesh;
}

lilac_status lilac_mesh_write(lilac_context *context, const lilac_mesh *mesh, const char *path) {
  Error error;
  Mesh model = {0};
  MeshSyntax syntax;
  call_begin(context);
  bool ok = check_given(mesh, "mesh", &error) && check_given(path, "path", &error) &&
            mesh_require_syntax(path, &syntax, &error) && to_model(mesh, &model, &error) &&
            mesh_save(&model, syntax, NULL, path, &error);
  mesh_free(&model);
  return call_end(context, ok, &error);
}
