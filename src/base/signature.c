/* The table of magic numbers. */
#include "base/signature.h"

#include <assert.h>
#include <string.h>

#define MAGIC(offset, bytes, name)                                                                 \
  { offset, sizeof(bytes) - 1, bytes, name }

typedef struct {
  size_t offset, size;
  const char *bytes, *name;
} Signature;

static const Signature signatures[] = {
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

static bool matches(const Signature *signature, const char *bytes, size_t size) {
  size_t end = signature->offset + signature->size;
  assert(end <= SIGNATURE_BYTES);
  return size >= end && !memcmp(bytes + signature->offset, signature->bytes, signature->size);
}

const char *signature_describe(const void *bytes, size_t size) {
  for (size_t i = 0; i < COUNT_OF(signatures); i++)
    if (matches(&signatures[i], bytes, size))
      return signatures[i].name;

  /* "BM" alone could start a text, so a bitmap's reserved zeros must follow. */
  static const Signature bitmap = MAGIC(0, "BM", "a BMP image");
  static const Signature reserved_zeros = MAGIC(6, "\0\0\0\0", NULL);
  if (matches(&bitmap, bytes, size) && matches(&reserved_zeros, bytes, size))
    return bitmap.name;
  return NULL;
}
