/* Tells the subject of an opaque picture from its plain background. */
#include "form/parts/art.h"

#include <stdlib.h>

/* Lets a scan's grain or a JPEG's ringing count as background. */
enum { TOLERANCE = 12 };

static size_t border_length(const Art *art) {
  return 2 * (size_t)(art->width + art->height);
}

static size_t border_index(const Art *art, size_t position) {
  size_t width = (size_t)art->width;
  size_t along = position / 2;
  if (along < width)
    return along + position % 2 * (art_area(art) - width);
  return (along - width) * width + position % 2 * (width - 1);
}

bool art_border_colour(const Art *art, Rgba *colour) {
  enum { CANDIDATES = 64 };
  size_t length = border_length(art);
  size_t most = 0;
  for (size_t i = 0; i < CANDIDATES; i++) {
    Rgba candidate = art->pixels[border_index(art, (i * length / CANDIDATES + i % 2) % length)];
    size_t votes = 0;
    for (size_t k = 0; k < length; k++)
      votes += rgba_distance(candidate, art->pixels[border_index(art, k)]) <= TOLERANCE;
    if (votes > most)
      most = votes, *colour = candidate;
  }
  for (size_t i = 0; most >= length / 3 && i < art_area(art); i++)
    if (rgba_distance(art->pixels[i], *colour) > TOLERANCE)
      return true;
  return false;
}

/* A pixel beside the background is a mix of it and of the strongest colour near by. */
static bool soften_edges(const Plane *distances, Plane *coverage, Error *error) {
  Plane strongest = {0};
  Plane beside = {0};
  bool ok = plane_copy(&strongest, distances, error) && plane_copy(&beside, coverage, error);
  if (ok)
    plane_dilate(&strongest, 1), plane_invert(&beside), plane_dilate(&beside, 1);
  for (size_t i = 0; ok && i < plane_area(coverage); i++)
    if (coverage->values[i] && beside.values[i] && strongest.values[i])
      coverage->values[i] = (uint8_t)(255 * distances->values[i] / strongest.values[i]);
  free(strongest.values), free(beside.values);
  return ok;
}

bool art_cut_out(const Art *art, Rgba background, Plane *coverage, Error *error) {
  Plane distances;
  if (!plane_make(&distances, art->width, art->height, error))
    return false;
  /* Enclosed white is likelier an eye than a hole, but a key colour such as magenta is never paint.
   */
  bool is_key = rgba_distance(background, (Rgba){background.g, background.b, background.r}) > 200;
  for (size_t i = 0; i < art_area(art); i++) {
    distances.values[i] = (uint8_t)rgba_distance(art->pixels[i], background);
    coverage->values[i] = is_key && distances.values[i] <= TOLERANCE ? 0 : 255;
  }
  bool ok = plane_flood(coverage, &distances, TOLERANCE, -1, error) &&
            soften_edges(&distances, coverage, error);
  free(distances.values);
  return ok;
}
