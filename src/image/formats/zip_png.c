/* The PNG entries of a ZIP archive, each measured before it is unpacked. */
#include "image/formats/zip_archive.h"

#include "base/big_endian.h"
#include "base/limits.h"

#include <stdlib.h>
#include <string.h>

/* The signature, and then the IHDR chunk. */
enum { SIGNATURE_SIZE = 8, WIDTH_AT = 16, HEIGHT_AT = 20, DEPTH_AT = 24, HEAD_SIZE = 25 };

/* A chunk is its size, its type, its data and a checksum. */
enum { CHUNK_TYPE_AT = 4, CHUNK_FRAME_SIZE = 12 };

/* Room in each entry for a palette, a usual profile and some text. */
enum { METADATA_BYTES = 64 << 10 };

bool zip_png_measure(ZipArt *art, const ZipEntry *entry, const char *what, ZipPng *png) {
  *png = (ZipPng){entry};
  uint8_t head[HEAD_SIZE];
  if (entry->size < sizeof head)
    return true;
  if (!zip_archive_read(art->archive, entry, what, head, sizeof head))
    return false;
  if (memcmp(head, "\x89PNG\r\n\x1a\n\0\0\0\rIHDR", WIDTH_AT) != 0)
    return true;

  png->is_png = true;
  png->width = (int64_t)get_big_endian(head + WIDTH_AT, 4);
  png->height = (int64_t)get_big_endian(head + HEIGHT_AT, 4);
  png->depth = head[DEPTH_AT] == 16 ? 16 : 8;
  return true;
}

/* The most that an honest encoder takes: a filter byte for each row, and an eighth more, since
 * Deflate's fixed codes have up to nine bits. */
static uint64_t largest_size(const ZipPng *png) {
  uint64_t rows = (uint64_t)png->height * (1 + (uint64_t)png->width * rgba_size(png->depth));
  return rows + rows / 8 + METADATA_BYTES;
}

bool zip_png_expect(ZipArt *art, const ZipPng *png, const char *what) {
  ArtFile *file = art->file;
  if (!art_expect(file, png->width, png->height, rgba_size(png->depth))) {
    message_append(file->error, ", at %s", what);
    return false;
  }

  /* Large metadata that is really in the file is no bomb. */
  uint64_t allowance = ((uint64_t)LIMIT_ART_PADDING_MIB << 20) + file->size;
  uint64_t padding = png->entry->size - MIN(png->entry->size, largest_size(png));
  if (padding > allowance - art->padding) {
    fail(file->error, file->path,
         "at %s, the %s file unpacks to more than its pixels need, by over the limit of %d MiB",
         what, file->format->name, LIMIT_ART_PADDING_MIB);
    return fail_hint(file->error, "save it again from a painting program, or export it as PNG");
  }
  art->padding += padding;
  return true;
}

/* Krita gives every layer a profile, which would be unpacked and examined for nothing. Returns the
 * new size. */
static size_t drop_profiles(uint8_t *bytes, size_t size) {
  size_t from = SIGNATURE_SIZE;
  size_t to = SIGNATURE_SIZE;
  while (size - from >= CHUNK_FRAME_SIZE) {
    const uint8_t *type = bytes + from + CHUNK_TYPE_AT;
    uint64_t length = get_big_endian(bytes + from, 4) + CHUNK_FRAME_SIZE;
    if (length > size - from || !memcmp(type, "IDAT", 4))
      break;
    if (memcmp(type, "iCCP", 4) != 0) {
      memmove(bytes + to, bytes + from, length);
      to += length;
    }
    from += length;
  }

  if (to < from)
    memmove(bytes + to, bytes + from, size - from);
  return size - (from - to);
}

bool zip_png_decode(ZipArt *art, const ZipPng *png, const char *what, bool describes_art,
                    Bitmap *bitmap) {
  assert(png->is_png);
  *bitmap = (Bitmap){0};
  size_t size = png->entry->size;
  uint8_t *bytes = malloc(size);
  if (!bytes)
    return fail_memory(art->file->error);

  bool ok = zip_archive_read(art->archive, png->entry, what, bytes, size);
  if (ok && !describes_art)
    size = drop_profiles(bytes, size);
  if (ok)
    ok = art_decode_png(art->file, bytes, size, what, describes_art, bitmap);
  free(bytes);
  return ok;
}
