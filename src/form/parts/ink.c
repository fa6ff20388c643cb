/* Ink is what is nearly black, or dark, narrow and darker than both its sides. */
#include "form/parts/ink.h"

#include <stdlib.h>

/* A value that is none of something at `from`, and all of it at `to`. */
typedef struct {
  int from, to;
} Ramp;

/* In percent of the grey around. Painted shading is seldom a quarter darker over a line's width. */
static const Ramp darker_than_around = {10, 26};
/* Greys. A narrow stroke that is lighter than the middle is a pattern. */
static const Ramp dark = {140, 115};
static const Ramp nearly_black = {70, 20};

/* A line is at most twice this wide: one part in so many of the shorter side, or a few pixels. */
enum { SIDE_PER_RADIUS = 60, SMALLEST_RADIUS = 3 };

static int ramp_at(Ramp ramp, int value) {
  return CLAMP(255 * (value - ramp.from) / (ramp.to - ramp.from), 0, 255);
}

static void take_greys(const Bitmap *art, int transparent_grey, Plane *plane) {
  for (size_t i = 0; i < bitmap_area(art); i++) {
    Rgba pixel = bitmap_pixel(art, i);
    plane->values[i] = (uint8_t)(pixel.a >= HALF_COVERED ? rgba_grey(pixel) : transparent_grey);
  }
}

int ink_radius(const Plane *ink) {
  return MAX(SMALLEST_RADIUS, MIN(ink->width, ink->height) / SIDE_PER_RADIUS);
}

int ink_of_grey(int grey) {
  return ramp_at(nearly_black, grey);
}

bool ink_find(const Bitmap *art, Plane *ink, Error *error) {
  int radius = ink_radius(ink);
  Plane lightest_paint;
  if (!plane_make(&lightest_paint, art->width, art->height, error))
    return false;
  take_greys(art, 0, &lightest_paint);
  plane_dilate(&lightest_paint, 2 * radius);

  /* A closing paints over what is narrow. One side of an outline is transparent, so that counts as
   * light; but some paint near by must be lighter too. */
  Plane *closed = ink;
  take_greys(art, 255, closed);
  plane_dilate(closed, radius);
  plane_erode(closed, radius);

  for (size_t i = 0; i < bitmap_area(art); i++) {
    int grey = rgba_grey(bitmap_pixel(art, i));
    int around = MIN(closed->values[i], lightest_paint.values[i]);
    int darker = around ? ramp_at(darker_than_around, 100 * (around - grey) / around) : 0;
    int stroke = MIN(darker, ramp_at(dark, grey));
    ink->values[i] = (uint8_t)MAX(stroke, ink_of_grey(grey));
  }
  free(lightest_paint.values);
  return true;
}

void ink_read(const Bitmap *lines, Plane *ink) {
  for (size_t i = 0; i < bitmap_area(lines); i++) {
    Rgba pixel = bitmap_pixel(lines, i);
    ink->values[i] = (uint8_t)((255 - rgba_grey(pixel)) * pixel.a / 255);
  }
  plane_normalise(ink);
}
