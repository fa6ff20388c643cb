/* Tells drawn lines from the dark paint that ink_find takes for ink too. */
#pragma once

#include "image/raster/bitmap.h"
#include "image/raster/plane.h"

/* Clears the ink of wide dark areas, of their tips, and of dots such as eyes. */
bool dark_paint_remove(Plane *ink, const Plane *coverage, const Bitmap *art, Error *error);
