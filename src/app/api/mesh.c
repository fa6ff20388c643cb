/* The public mesh, and its copying to and from the model in geometry/mesh. */
#include "app/api/context.h"

#include "base/limits.h"
#include "geometry/mesh/repair.h"
#include "geometry/mesh/write.h"

#include <stdlib.h>

_Static_assert((int)LILAC_MESH_UNIT == (int)MESH_UNIT, "the public unit is the model's");

/* Its own arrays, because the model's points and triangles have members that are not public. */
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

/* False without memory. */
static bool copy_model(const Mesh *model, lilac_mesh *mesh) {
  ARRAY_EACH (point, &model->points) {
    lilac_point copy = {point->uid, point->normd, point->norma, point->x, point->y};
    if (!array_push(&mesh->points, copy))
      return false;
  }

  ARRAY_EACH (triangle, &model->triangles) {
    lilac_triangle copy = {{triangle->points[0], triangle->points[1], triangle->points[2]}};
    if (!array_push(&mesh->triangles, copy))
      return false;
  }
  return true;
}

static lilac_mesh *from_model(const Mesh *model, Error *error) {
  lilac_mesh *mesh = calloc(1, sizeof *mesh);
  if (mesh && copy_model(model, mesh))
    return mesh;

  lilac_mesh_free(mesh);
  fail_memory(error);
  return NULL;
}

/* The caller frees the model even after a failure. */
static bool to_model(const lilac_mesh *mesh, Mesh *model, Error *error) {
  ARRAY_EACH (point, &mesh->points) {
    uint32_t uid = point->uid ? point->uid : (uint32_t)model->points.count + 1;
    MeshPoint copy = {uid, point->normd, point->norma, point->x, point->y};
    if (!array_push(&model->points, copy))
      return fail_memory(error);
  }

  ARRAY_EACH (triangle, &mesh->triangles) {
    const uint32_t *points = triangle->points;
    uint32_t last = MAX(points[0], MAX(points[1], points[2]));
    if (last >= mesh->points.count)
      return fail(error, NULL, "triangle %td uses point %u, which does not exist",
                  triangle - mesh->triangles.items, last);

    MeshTriangle copy = {{points[0], points[1], points[2]}};
    if (!array_push(&model->triangles, copy))
      return fail_memory(error);
  }
  return true;
}

static lilac_mesh *read_mesh(const char *path, Error *error) {
  if (!check_given(path, "path", error))
    return NULL;
  Mesh model;
  if (!mesh_load(&model, path, error))
    return NULL;

  lilac_mesh *mesh = from_model(&model, error);
  mesh_free(&model);
  return mesh;
}

lilac_mesh *lilac_mesh_read(lilac_context *context, const char *path) {
  Error error;
  call_begin(context);
  lilac_mesh *mesh = read_mesh(path, &error);
  call_end(context, mesh != NULL, &error);
  return mesh;
}

static bool check_arrays(const lilac_mesh *given, Error *error) {
  if (given->points.count && !check_given(given->points.items, "points", error))
    return false;
  if (given->triangles.count && !check_given(given->triangles.items, "triangles", error))
    return false;
  if (!check_range((double)given->points.count, LIMIT_MESH_POINTS, "point_count", error))
    return false;
  return check_range((double)given->triangles.count, LIMIT_MESH_TRIANGLES, "triangle_count", error);
}

/* The caller frees both models even after a failure. */
static bool repair_given(const lilac_mesh *given, Mesh *draft, Mesh *repaired, Error *error) {
  if (!to_model(given, draft, error))
    return false;

  MeshValidation validation = {0};
  if (!mesh_validate_draft(repaired, draft, &validation, error))
    return false;
  if (!mesh_validation_accept(&validation, true, error))
    return false;
  return mesh_repair(repaired, &validation, NULL, error);
}

static lilac_mesh *new_mesh(const lilac_mesh *given, Error *error) {
  if (!check_arrays(given, error))
    return NULL;

  Mesh draft = {0};
  Mesh repaired = {0};
  lilac_mesh *mesh = NULL;
  if (repair_given(given, &draft, &repaired, error))
    mesh = from_model(&repaired, error);
  mesh_free(&draft);
  mesh_free(&repaired);
  return mesh;
}

lilac_mesh *lilac_mesh_new(lilac_context *context, const lilac_point *points, size_t point_count,
                           const lilac_triangle *triangles, size_t triangle_count) {
  /* It borrows the caller's arrays, and is only read. */
  const lilac_mesh given = {.points = {(lilac_point *)points, point_count},
                            .triangles = {(lilac_triangle *)triangles, triangle_count}};
  Error error;
  call_begin(context);
  lilac_mesh *mesh = new_mesh(&given, &error);
  call_end(context, mesh != NULL, &error);
  return mesh;
}

static bool write_mesh(const lilac_mesh *mesh, const char *path, Error *error) {
  if (!check_given(mesh, "mesh", error))
    return false;
  if (!check_given(path, "path", error))
    return false;
  MeshSyntax syntax;
  if (!mesh_require_syntax(path, &syntax, error))
    return false;

  Mesh model = {0};
  bool ok = to_model(mesh, &model, error);
  if (ok)
    ok = mesh_save(&model, syntax, NULL, path, error);
  mesh_free(&model);
  return ok;
}

lilac_status lilac_mesh_write(lilac_context *context, const lilac_mesh *mesh, const char *path) {
  Error error;
  call_begin(context);
  bool ok = write_mesh(mesh, path, &error);
  return call_end(context, ok, &error);
}
