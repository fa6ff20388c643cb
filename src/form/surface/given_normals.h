/* Gives an outlined form the normals of a mesh or of a normal map, in place of any that it had.
 * Where those are absent the form has no cover. Its heights are left alone. */
#pragma once

#include "form/surface/form.h"
#include "geometry/mesh/mesh.h"

bool form_take_mesh(Form *form, const Mesh *mesh, Error *error);

/* The map has the form's size. */
void form_take_normal_map(Form *form, const Bitmap *map, bool is_directx);
