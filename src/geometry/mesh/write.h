/* Writes a valid mesh in either syntax. */
#pragma once

#include "geometry/mesh/annotations.h"

/* The syntax that a file of this name should have. False if the ending is neither's. */
bool mesh_syntax_of_path(const char *path, MeshSyntax *syntax);
bool mesh_require_syntax(const char *path, MeshSyntax *syntax, Error *error);

/* Appends the text to `out`, which the caller frees even after a failure. `annotations` may be
 * NULL; otherwise they must be of the same syntax. */
bool mesh_format(const Mesh *mesh, MeshSyntax syntax, Annotations *annotations, Bytes *out,
                 Error *error);

bool mesh_save(const Mesh *mesh, MeshSyntax syntax, Annotations *annotations, const char *path,
               Error *error);
