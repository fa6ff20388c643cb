/* Looks through a PNG on disk for what png.c would find in memory. */
#include "image/formats/png_streaming.h"

#include "image/formats/exif.h"
#include "image/formats/png_chunk.h"

#include <fcntl.h>
#include <unistd.h>

/* Larger Exif is left to png.c. A screenshot's has under 200 bytes. */
enum { LARGEST_EXIF = 4096 };

static bool is_upright(int descriptor, off_t at, size_t size) {
  uint8_t exif[LARGEST_EXIF];
  if (size > sizeof exif || pread(descriptor, exif, size, at) != (ssize_t)size)
    return false;
  return exif_read(exif, size).orientation == ORIENTATION_UPRIGHT;
}

static bool has_only_plain_chunks(int descriptor) {
  off_t at = PNG_FIRST_CHUNK_AT;
  uint8_t head[PNG_CHUNK_HEAD];
  while (pread(descriptor, head, sizeof head, at) == sizeof head) {
    PngChunk chunk = {.start = head, .size = (size_t)get_big_endian(head, 4)};
    /* Every type is letters, so a damaged file is not walked to its end. */
    if (png_chunk_is(chunk, "IEND") || !is_letter(head[4]))
      break;
    if (png_chunk_is(chunk, "acTL"))
      return false;
    if (png_chunk_is(chunk, "eXIf") && !is_upright(descriptor, at + PNG_CHUNK_HEAD, chunk.size))
      return false;
    at += (off_t)png_chunk_whole_size(chunk);
  }
  return true;
}

/* Whatever is wrong with the file is for its reader to name. */
bool png_shows_as_stored(const char *path) {
  int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0)
    return true;
  bool is_plain = has_only_plain_chunks(descriptor);
  close(descriptor);
  return is_plain;
}
