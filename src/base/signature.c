#include "base/signature.h"

#include <string.h>

#define MAGIC(offset, bytes, name)                                                                 \
  { offset, sizeof(bytes) - 1, bytes, name }

static const struct {
  size_t offset, size;
  const char *bytes, *name;
} signatures[] = {
    MAGIC(0, "\x89PNG", "a PNG image"),
    MAGIC(0, "\xff\xd8\xff", "a JPEG image"),
    MAGIC(0, "GIF87a", "a GIF image"),
    MAGIC(0, "GIF89a", "a GIF image"),
    MAGIC(8, "WEBPVP8", "a WebP image"),
    MAGIC(4, "ftypavif", "an AVIF image"),
    MAGIC(4, "ftypheic", "a HEIC image"),
    MAGIC(0, "II*\0", "a TIFF image"),
    MAGIC(0, "MM\0*", "a TIFF image"),
    MAGIC(0, "8BPS\0", "a Photoshop document"),
    MAGIC(0, "gimp xcf ", "a GIMP document"),
    MAGIC(0, "PK\3\4", "a ZIP archive or a document packed as one"),
    MAGIC(0, "%PDF-", "a PDF document"),
    MAGIC(0, "{\\rtf", "a rich-text document"),
    MAGIC(0, "\x1bLua", "a precompiled Lua chunk"),
    MAGIC(0, "\x8b\xde\xe0\xa6", "a file of mesh chunks"),
    MAGIC(0, "\x1f\x8b", "a gzip archive"),
};

const char *signature_describe(const void *bytes, size_t size) {
  for (size_t i = 0; i < COUNT_OF(signatures); i++)
    if (size >= signatures[i].offset + signatures[i].size &&
        !memcmp((const char *)bytes + signatures[i].offset, signatures[i].bytes,
                signatures[i].size))
      return signatures[i].name;
  /* "BM" alone could start a text, so a bitmap's reserved zeros must follow. */
  if (size >= 10 && !memcmp(bytes, "BM", 2) && !memcmp((const char *)bytes + 6, "\0\0\0\0", 4))
    return "a BMP image";
  return NULL;
}
