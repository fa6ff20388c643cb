/* Edits that make two meshes meet without a gap. */
#pragma once

#include "geometry/mesh/mesh.h"

/* The index of the point nearest to (x, y), the lowest of equals. The mesh must have a point. */
uint32_t mesh_nearest_point(const Mesh *mesh, int x, int y);

/* Both change the location, and the direction too unless they are told to leave a seam. */
void mesh_anchor_point(const MeshPoint *anchor, MeshPoint *edited, bool leave_seam);
void mesh_fuse_points(MeshPoint *first, MeshPoint *second, bool leave_seam);
