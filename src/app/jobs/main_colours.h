/* The few colours that make up most of a picture, with names. */
#pragma once

#include "base/message.h"
#include "image/raster/bitmap.h"

/* A colour that covers one part in so many is never left out, so there may be as many. */
enum { MOST_MAIN_COLOURS = 50 };

typedef struct {
  Rgba colour;
  size_t pixels; /* about how many have it */
  char name[32]; /* such as "dark_blue"; no two are alike */
} MainColour;

/* The commonest comes first. There is at least one, unless it fails. */
size_t main_colours(const Bitmap *art, MainColour colours[MOST_MAIN_COLOURS], Error *error);
