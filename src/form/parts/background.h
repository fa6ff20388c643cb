/* Tells the subject of an opaque picture from its plain background. */
#pragma once

#include "image/raster/bitmap.h"
#include "image/raster/plane.h"

/* False if no colour has a good part of the border, or one has the whole picture. */
bool background_find(const Bitmap *art, Rgba *colour);

/* How much of each pixel is not this background. The plane has the art's size. */
bool background_cut_out(const Bitmap *art, Rgba background, Plane *coverage, Error *error);
