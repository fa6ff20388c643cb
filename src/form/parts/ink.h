/* How much of each pixel is a drawn line. The plane has the picture's size. */
#pragma once

#include "image/raster/bitmap.h"
#include "image/raster/plane.h"

/* In art that holds paint too. */
bool ink_find(const Bitmap *art, Plane *ink, Error *error);

/* In a layer that holds only lines. */
void ink_read(const Bitmap *lines, Plane *ink);
