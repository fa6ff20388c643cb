/* Finds where a stroke ends in the open. Its groove would end in a pit there. */
#pragma once

#include "image/raster/plane.h"

/* Makes a plane that is 255 at each such end and falls to 0 around it, or one without values if
 * there is none. The caller frees it even after a failure. */
bool open_ends_fade(Plane *fading, const Plane *ink, const Plane *coverage, Error *error);
