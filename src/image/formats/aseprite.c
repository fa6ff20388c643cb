/* To be written. */
#include "image/formats/format.h"

static bool matches(const uint8_t *head, size_t size) {
  (void)head;
  (void)size;
  return false;
}

const ArtFormat aseprite_format = {"aseprite", "aseprite", matches};
