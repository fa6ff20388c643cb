/* PNG as an art format. */
#include "image/formats/format.h"

#include "image/png/png_reader.h"

#include <string.h>

static bool png_matches(const ArtFile *file) {
  return file->size >= 4 && !memcmp(file->bytes, "\x89PNG", 4);
}

static bool png_read(const ArtFile *file, Artwork *artwork, Error *error) {
  PngHeader header;
  PngReader *reader = png_reader_open_memory(file->path, file->bytes, file->size, &header, error);
  if (!reader)
    return false;

  void *pixels = png_reader_whole(reader, error);
  png_reader_close(reader);
  artwork->picture = (Bitmap){pixels, header.width, header.height, header.depth};
  artwork->colour_space = header.colour_space;
  return pixels != NULL;
}

const ArtFormat png_format = {png_matches, png_read};
