/* The few colours that make up most of a picture, with names. */
#pragma once

#include "base/message.h"
#include "image/raster/bitmap.h"

enum { MOST_MAIN_COLOURS = 12 };

typedef struct {
  Rgba colour;
  char name[32]; /* such as "dark_blue"; no two are alike */
} MainColour;

/* The commonest comes first. There is at least one, unless it fails. */
size_t main_colours(const Bitmap *art, MainColour colours[MOST_MAIN_COLOURS], Error *error);
