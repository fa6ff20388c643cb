/* Finds where the background has run into a drawing through a gap in its outline. */
#pragma once

#include "image/raster/plane.h"

/* `coverage` is 0 where the background's flood ran, and 255 elsewhere. `distances` is how far each
 * pixel's colour is from the background's, and a line's is above `tolerance`. Covers what leaked,
 * and draws the missing piece of line into `distances`. */
bool leaks_mend(Plane *coverage, Plane *distances, int tolerance, Error *error);
