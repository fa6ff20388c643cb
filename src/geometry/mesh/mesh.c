/* Strict reading: a validation in which any fault is an error. */
#include "geometry/mesh/mesh.h"

#include "geometry/mesh/validation.h"

#include <assert.h>
#include <stdlib.h>

bool mesh_parse(Mesh *mesh, const Text *text, Error *error) {
  MeshValidation validation = {.text = text};
  if (!mesh_validate(mesh, &validation, error))
    return false;

  if (!mesh_validation_accept(&validation, false, error)) {
    mesh_free(mesh);
    return false;
  }
  return true;
}

bool mesh_load(Mesh *mesh, const char *path, Error *error) {
  *mesh = (Mesh){0};
  Text text;
  if (!text_load(&text, path, error))
    return false;

  bool ok = mesh_parse(mesh, &text, error);
  text_free(&text);
  return ok;
}

void mesh_free(Mesh *mesh) {
  free(mesh->points.items);
  free(mesh->triangles.items);
  *mesh = (Mesh){0};
}

int64_t mesh_signed_area(const Mesh *mesh, const MeshTriangle *triangle) {
  for (int corner = 0; corner < 3; corner++)
    assert(triangle->points[corner] < mesh->points.count);

  const MeshPoint *a = &mesh->points.items[triangle->points[0]];
  const MeshPoint *b = &mesh->points.items[triangle->points[1]];
  const MeshPoint *c = &mesh->points.items[triangle->points[2]];
  return (int64_t)(b->x - a->x) * (c->y - a->y) - (int64_t)(b->y - a->y) * (c->x - a->x);
}
