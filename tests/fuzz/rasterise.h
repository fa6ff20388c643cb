/* Draws a list into a tiny picture, for the targets that make one. */
#pragma once

#include "geometry/draw/screen.h"

static inline void rasterise(const DrawList *list) {
  enum { SIDE = 16 };
  Band band = {{SIDE, SIDE, 1}, 0, SIDE};
  Fragment fragments[SIDE * SIDE];
  SampleBuffer buffer;
  Samples samples = samples_in(&buffer);
  Screen screen;
  if (screen_build(&screen, list, SIDE, SIDE, &(Error){0})) {
    screen_rasterise(&screen, &band, PIXEL_CENTRE, fragments);
    for (Field field = 0; field < FIELD_COUNT; field++)
      screen_interpolate(&screen, &band, fragments, (Span){0, SIDE / 2, SIDE}, field, &samples);
  }
  screen_free(&screen);
}
