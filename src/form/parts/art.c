#include "form/parts/art.h"

#include "image/png/png_reader.h"

#include <string.h>

static void narrow_to_bytes(void *samples, size_t count) {
  uint8_t *bytes = samples;
  for (size_t i = 0; i < count; i++) {
    uint16_t sample;
    memcpy(&sample, bytes + 2 * i, sizeof sample);
    bytes[i] = (uint8_t)MAX((sample + 128) / 257, i % 4 == 3 && sample);
  }
}

bool art_load(Art *art, const char *path, Error *error) {
  PngHeader header;
  PngReader *reader = png_reader_open(path, &header, error);
  *art = (Art){0};
  if (reader)
    *art = (Art){png_reader_whole(reader, error), header.width, header.height};
  png_reader_close(reader);
  if (art->pixels && header.depth == 16)
    narrow_to_bytes(art->pixels, 4 * art_area(art));
  return art->pixels != NULL;
}
