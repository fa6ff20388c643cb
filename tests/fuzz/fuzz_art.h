/* What the targets for art formats share. */
#pragma once

#include "fuzz.h"

#include "base/utf8.h"
#include "image/formats/artwork.h"

/* Whatever reads must keep the invariants of an artwork, and whatever does not must say why. */
static inline void try_art(const void *bytes, size_t size, int frame) {
  Artwork artwork;
  Error error = {0};
  ArtRequest request = {frame, .wants_layers = true};
  if (!artwork_decode(&artwork, "input", bytes, size, &request, &error)) {
    REQUIRE(error.text[0]);
    artwork_free(&artwork);
    return;
  }

  Rectangle canvas = {0, 0, artwork.picture.width, artwork.picture.height};
  ARRAY_EACH (layer, &artwork.layers) {
    REQUIRE(utf8_valid_prefix(layer->name, strlen(layer->name)) == strlen(layer->name));
    REQUIRE(rectangle_area(rectangle_overlap(layer->place, canvas)) == bitmap_area(&layer->pixels));
    REQUIRE(rectangle_area(layer->place) == bitmap_area(&layer->pixels));
    REQUIRE(layer->opacity >= 0 && layer->opacity <= 1);
  }
  artwork_free(&artwork);
}
