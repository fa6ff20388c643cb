/* Fused points meet halfway, both in the plane and on the sphere. */
#include "geometry/mesh/fusion.h"

#include "geometry/mesh/direction.h"

#include <assert.h>

uint32_t mesh_nearest_point(const Mesh *mesh, int x, int y) {
  assert(mesh->points.count > 0);

  uint32_t nearest = 0;
  int least_square = INT32_MAX;
  for (uint32_t i = 0; i < mesh->points.count; i++) {
    int dx = mesh->points.items[i].x - x;
    int dy = mesh->points.items[i].y - y;
    int square = dx * dx + dy * dy;
    if (square < least_square) {
      nearest = i;
      least_square = square;
    }
  }
  return nearest;
}

void mesh_anchor_point(const MeshPoint *anchor, MeshPoint *edited, bool leave_seam) {
  edited->x = anchor->x;
  edited->y = anchor->y;
  if (leave_seam)
    return;

  edited->normd = anchor->normd;
  edited->norma = anchor->norma;
}

void mesh_fuse_points(MeshPoint *first, MeshPoint *second, bool leave_seam) {
  MeshPoint middle = {.x = (uint16_t)((first->x + second->x + 1) / 2),
                      .y = (uint16_t)((first->y + second->y + 1) / 2)};
  Vec3 halfway = direction_slerp(direction_of_point(first), direction_of_point(second), 0.5);
  direction_store(&middle, halfway);

  mesh_anchor_point(&middle, first, leave_seam);
  mesh_anchor_point(&middle, second, leave_seam);
}
