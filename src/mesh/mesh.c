#include "mesh/mesh.h"

#include "mesh/review.h"

#include <stdlib.h>

bool mesh_parse(Mesh *mesh, const Text *text, Error *error) {
  MeshReview review = {.text = text};
  if (!mesh_review(mesh, &review, error)) return false;
  if (mesh_review_accept(&review, false, error)) return true;
  mesh_free(mesh);
  return false;
}

bool mesh_load(Mesh *mesh, const char *path, Error *error) {
  Text text;
  *mesh = (Mesh){0};
  bool ok = text_load(&text, path, error) && mesh_parse(mesh, &text, error);
  text_free(&text);
  return ok;
}

void mesh_free(Mesh *mesh) {
  free(mesh->points.items);
  free(mesh->triangles.items);
  *mesh = (Mesh){0};
}

int64_t mesh_signed_area(const Mesh *mesh, const MeshTriangle *triangle) {
  const MeshPoint *a = &mesh->points.items[triangle->points[0]],
                  *b = &mesh->points.items[triangle->points[1]],
                  *c = &mesh->points.items[triangle->points[2]];
  return (int64_t)(b->x - a->x) * (c->y - a->y) - (int64_t)(b->y - a->y) * (c->x - a->x);
}
