/* To be written. */
#include "image/formats/format.h"

static bool matches(const uint8_t *head, size_t size) {
  (void)head;
  (void)size;
  return false;
}

const ArtFormat jpeg_format = {"jpeg", "jpeg", matches};
