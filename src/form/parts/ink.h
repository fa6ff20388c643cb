/* How much of each pixel is a drawn line. The plane has the picture's size. */
#pragma once

#include "image/raster/bitmap.h"
#include "image/raster/plane.h"

/* Half the width of the widest line in a picture of this size. */
int ink_radius(const Plane *ink);

/* How much a grey is ink by its darkness alone. */
int ink_of_grey(int grey);

/* In art that holds paint too. Some dark paint comes with it: see dark_paint.h. */
bool ink_find(const Bitmap *art, Plane *ink, Error *error);

/* In a layer that holds only lines. */
void ink_read(const Bitmap *lines, Plane *ink);
