/* A file of art, decoded. Whatever takes art reads it through this, once. */
#pragma once

#include "base/message.h"
#include "image/raster/bitmap.h"
#include "image/raster/colour_space.h"

/* Once loaded it does not change, so any thread may read it. */
typedef struct {
  Bitmap picture;
  ColourSpace colour_space;
} Artwork;

/* The format is told by the file's content. The caller frees it even after a failure. */
bool artwork_load(Artwork *artwork, const char *path, Error *error);
void artwork_free(Artwork *artwork);
