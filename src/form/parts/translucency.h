/* Tells see-through paint from a soft edge or a shadow, which are no part of a shape. */
#pragma once

#include "image/raster/plane.h"

/* Raises the alpha of such paint to full coverage: where solid paint encloses it, and everywhere if
 * its flat areas are at least `least_share` of all that shows. */
bool solidify(Plane *alpha, double least_share, Error *error);
