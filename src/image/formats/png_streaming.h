/* Tells whether a PNG can be streamed, row by row, in place of being read as art. */
#pragma once

#include "base/common.h"

/* False if it is animated, or if Exif may turn it. It reads only the heads of the chunks. */
bool png_shows_as_stored(const char *path);
