/* The table of art formats, and the choice among them. */
#include "image/formats/artwork.h"

#include "base/limits.h"
#include "base/path.h"
#include "image/formats/format.h"

#include <stdlib.h>

static const ArtFormat *const formats[] = {&png_format};

static const ArtFormat *format_of(const ArtFile *file) {
  for (size_t i = 0; i < COUNT_OF(formats); i++) {
    if (formats[i]->matches(file))
      return formats[i];
  }
  /* Its reader says what else the file is. */
  return &png_format;
}

bool artwork_load(Artwork *artwork, const char *path, Error *error) {
  *artwork = (Artwork){0};
  Bytes bytes = {0};
  bool ok = path_read(path, (size_t)LIMIT_ART_FILE_MIB << 20, &bytes, error);
  if (ok) {
    ArtFile file = {path, (const uint8_t *)bytes.items, bytes.count};
    ok = format_of(&file)->read(&file, artwork, error);
  }
  free(bytes.items);
  return ok;
}

void artwork_free(Artwork *artwork) {
  free(artwork->picture.pixels);
  *artwork = (Artwork){0};
}
