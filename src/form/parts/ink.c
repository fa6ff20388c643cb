/* Finds the drawn lines. */
#include "form/parts/art.h"

#include <stdlib.h>

static int ramp(int value, int from, int to) {
  return CLAMP(255 * (value - from) / (to - from), 0, 255);
}

static void take_greys(const Art *art, int transparent, int radius, Plane *plane) {
  for (size_t i = 0; i < art_area(art); i++)
    plane->values[i] = (uint8_t)(art->pixels[i].a >= 128 ? rgba_grey(art->pixels[i]) : transparent);
  plane_dilate(plane, radius);
}

/* Ink is what is nearly black, or dark, narrow and darker than both its sides. One side of an
 * outline is transparent, so that counts as light; but some paint near by must be lighter too. */
bool art_find_ink(const Art *art, Plane *ink, Error *error) {
  int radius = MAX(3, MIN(art->width, art->height) / 60);
  Plane lightest;
  if (!plane_make(&lightest, art->width, art->height, error))
    return false;
  take_greys(art, 0, 2 * radius, &lightest);
  take_greys(art, 255, radius, ink);
  plane_invert(ink), plane_dilate(ink, radius), plane_invert(ink);
  for (size_t i = 0; i < art_area(art); i++) {
    int grey = rgba_grey(art->pixels[i]);
    int around = MIN(ink->values[i], lightest.values[i]);
    int darker = around ? ramp(100 * (around - grey) / around, 10, 26) : 0;
    ink->values[i] = (uint8_t)MAX(MIN(darker, ramp(grey, 140, 115)), ramp(grey, 70, 20));
  }
  free(lightest.values);
  return true;
}

void art_read_ink(const Art *lines, Plane *ink) {
  for (size_t i = 0; i < art_area(lines); i++)
    ink->values[i] = (uint8_t)((255 - rgba_grey(lines->pixels[i])) * lines->pixels[i].a / 255);
  plane_normalise(ink);
}
