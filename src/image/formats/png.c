/* PNG as an art format. */
#include "image/formats/format.h"

#include <string.h>

static bool png_matches(const uint8_t *head, size_t size) {
  return size >= 4 && !memcmp(head, "\x89PNG", 4);
}

static bool png_open(ArtFile *file) {
  Artwork *artwork = file->artwork;
  if (!art_decode_png(file, file->bytes, file->size, NULL, true, &artwork->picture))
    return false;
  artwork->is_plain_png = !file->has_narrow_range && !file->grey_profile.count;
  return true;
}

const ArtFormat png_format = {"PNG", "a PNG image", png_matches, png_open};
