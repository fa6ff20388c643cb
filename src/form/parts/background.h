/* Tells the subject of an opaque picture from its plain background, or from its paper. */
#pragma once

#include "image/raster/bitmap.h"
#include "image/raster/plane.h"

/* Makes a plane of how much of each pixel is not background, which the caller frees even after a
 * failure. It has no values if no colour has a good part of the border, or one has the whole
 * picture. */
bool background_cut_out(const Bitmap *art, Plane *coverage, Rgba *colour, Error *error);
