/* Fits a mesh to a form. */
#pragma once

#include "form/surface/form.h"
#include "geometry/mesh/mesh.h"

enum { FEWEST_FITTED_TRIANGLES = 2, USUAL_FITTED_TRIANGLES = 1024 };

/* The mesh is valid, fits the syntax, and covers every pixel of the silhouette. It keeps the form's
 * steps as seams, as far as the triangles allow. The caller frees it even after a failure. */
bool fit_mesh(Mesh *mesh, const Form *form, int most_triangles, MeshSyntax syntax,
              const Reporter *reporter, Error *error);
