/* Mends what can be mended in a mesh without guessing. */
#pragma once

#include "geometry/mesh/validation.h"

/* Every fault of the validation must be repairable. The reporter gets a note for each kind of mend.
 * It may be NULL, and must be if the validation has no text. */
bool mesh_repair(Mesh *mesh, const MeshValidation *validation, const Reporter *reporter,
                 Error *error);

/* Starts each triangle at its lowest point, and sorts the triangles. */
void mesh_sort_triangles(Mesh *mesh);
