/* Animated PNG, for png.c. These serve as ArtFormat's functions of the same names. */
#pragma once

#include "image/formats/exif.h"

/* For a file that has an acTL chunk before its pixels. */
bool apng_open(ArtFile *file, Orientation orientation);
bool apng_read_frame(ArtFile *file, int frame);
void apng_close(ArtFile *file);
