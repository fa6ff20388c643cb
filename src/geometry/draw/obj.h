/* Writes a draw list as a Wavefront OBJ file, in the list's own coordinates. */
#pragma once

#include "geometry/draw/draw_list.h"

/* Colours go with the vertices. Shapes with a vertex that is not finite are left out. */
bool draw_list_save_obj(const DrawList *list, const char *path, Error *error);
