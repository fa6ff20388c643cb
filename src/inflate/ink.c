/* Finds the drawn lines. */
#include "inflate/art.h"

static int ramp(int value, int from, int to) {
  return CLAMP(255 * (value - from) / (to - from), 0, 255);
}

static int visible_grey(Rgba pixel) { return pixel.a ? rgba_grey(pixel) : 0; }

/* Ink is what is nearly black, or narrow and darker than both its sides. */
void art_find_ink(const Art *art, Plane *ink) {
  int radius = MAX(3, MIN(art->width, art->height) / 80);
  for (size_t i = 0; i < art_area(art); i++) ink->values[i] = (uint8_t)visible_grey(art->pixels[i]);
  for (int pass = 0; pass < 2; pass++) plane_dilate(ink, radius), plane_invert(ink);
  for (size_t i = 0; i < art_area(art); i++) {
    int grey = visible_grey(art->pixels[i]), around = ink->values[i];
    int darker = around ? ramp(100 * (around - grey) / around, 8, 30) : 0;
    ink->values[i] = (uint8_t)MAX(darker, ramp(grey, 70, 20));
  }
}

void art_read_ink(const Art *lines, Plane *ink) {
  for (size_t i = 0; i < art_area(lines); i++)
    ink->values[i] = (uint8_t)((255 - rgba_grey(lines->pixels[i])) * lines->pixels[i].a / 255);
  plane_normalise(ink);
}
