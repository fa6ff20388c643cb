/* The border votes for the background's colour, and a flood from there finds where it lies. */
#include "form/parts/background.h"

#include <stdlib.h>

enum {
  TOLERANCE = 12,     /* lets a scan's grain or a JPEG's ringing count as background */
  CANDIDATES = 64,    /* pixels of the border that stand for election */
  BORDER_SHARE = 3,   /* the winner needs one part in so many: the subject may touch the rest */
  KEY_VIVIDNESS = 200 /* between the channels of a key colour, such as magenta */
};

static size_t border_length(const Bitmap *art) {
  return 2 * (size_t)(art->width + art->height);
}

/* Even positions run along the top and then the left, and odd ones opposite them. */
static Rgba border_pixel(const Bitmap *art, size_t position) {
  size_t width = (size_t)art->width;
  size_t along = position / 2;
  size_t side = position % 2;
  if (along < width)
    return bitmap_pixel(art, along + side * (bitmap_area(art) - width));
  return bitmap_pixel(art, (along - width) * width + side * (width - 1));
}

static bool has_other_colour(const Bitmap *art, Rgba colour) {
  for (size_t i = 0; i < bitmap_area(art); i++) {
    if (rgba_distance(bitmap_pixel(art, i), colour) > TOLERANCE)
      return true;
  }
  return false;
}

bool background_find(const Bitmap *art, Rgba *colour) {
  size_t length = border_length(art);
  size_t most = 0;
  for (size_t i = 0; i < CANDIDATES; i++) {
    Rgba candidate = border_pixel(art, (i * length / CANDIDATES + i % 2) % length);
    size_t votes = 0;
    for (size_t k = 0; k < length; k++)
      votes += rgba_distance(candidate, border_pixel(art, k)) <= TOLERANCE;
    if (votes > most) {
      most = votes;
      *colour = candidate;
    }
  }
  return most >= length / BORDER_SHARE && has_other_colour(art, *colour);
}

/* A pixel beside the background is a mix of it and of the strongest colour near by. */
static bool soften_edges(const Plane *distances, Plane *coverage, Error *error) {
  Plane strongest;
  if (!plane_copy(&strongest, distances, error))
    return false;
  Plane beside;
  if (!plane_copy(&beside, coverage, error)) {
    free(strongest.values);
    return false;
  }

  plane_dilate(&strongest, 1);
  plane_invert(&beside);
  plane_dilate(&beside, 1);
  for (size_t i = 0; i < plane_area(coverage); i++) {
    if (coverage->values[i] && beside.values[i] && strongest.values[i])
      coverage->values[i] = (uint8_t)(255 * distances->values[i] / strongest.values[i]);
  }

  free(strongest.values);
  free(beside.values);
  return true;
}

bool background_cut_out(const Bitmap *art, Rgba background, Plane *coverage, Error *error) {
  Plane distances;
  if (!plane_make(&distances, art->width, art->height, error))
    return false;

  /* Enclosed white is likelier an eye than a hole, but a key colour is never paint. */
  Rgba rotated = {background.g, background.b, background.r};
  bool is_key = rgba_distance(background, rotated) > KEY_VIVIDNESS;
  for (size_t i = 0; i < bitmap_area(art); i++) {
    distances.values[i] = (uint8_t)rgba_distance(bitmap_pixel(art, i), background);
    coverage->values[i] = is_key && distances.values[i] <= TOLERANCE ? 0 : 255;
  }

  bool ok = plane_flood(coverage, &distances, TOLERANCE, NO_SPRINGS, error);
  if (ok)
    ok = soften_edges(&distances, coverage, error);
  free(distances.values);
  return ok;
}
