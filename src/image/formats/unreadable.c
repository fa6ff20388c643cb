/* A table of other programs' signatures. */
#include "image/formats/unreadable.h"

#include "base/path.h"
#include "base/signature.h"

#include <string.h>

enum { ANYWHERE = -1 };

typedef struct {
  int offset; /* or ANYWHERE in the head of a ZIP archive, for the name of an entry */
  const char *sign;
  const char *noun, *remedy;
} Unreadable;

static const char as_png[] = "export it as PNG";
static const char from_procreate[] =
    "in Procreate, use Actions > Share > PSD, which keeps the layers";
static const char from_phone[] = "export it as PNG or JPEG";

static const Unreadable unreadables[] = {
    {0, "gimp xcf ", "a GIMP document (XCF)",
     "in GIMP, export it as OpenRaster (.ora) or PSD, which keep the layers"},
    {0, "CSFCHUNK", "a Clip Studio Paint document",
     "in Clip Studio, use File > Save Duplicate > .psd, which keeps the layers"},
    {ANYWHERE, "Document.archive", "a Procreate document", from_procreate},
    {ANYWHERE, ".chunk", "a Procreate document", from_procreate},
    {ANYWHERE, "QuickLook/Thumbnail.png", "a Procreate document", from_procreate},
    {4, "ftypheic", "a HEIC image", from_phone},
    {4, "ftypheix", "a HEIC image", from_phone},
    {4, "ftyphevc", "a HEIC image", from_phone},
    {4, "ftypavi", "an AVIF image", as_png},
    {4, "ftypmif1", "a HEIF image, such as HEIC", from_phone},
    {4, "ftypmsf1", "a HEIF image, such as HEIC", from_phone},
    {1, "\xffKA", "an Affinity document", "export it as PSD, which keeps the layers"},
    {0, "PDN3", "a Paint.NET document", as_png},
    {0, "SAI-CANVAS", "a PaintTool SAI document", "export it as PSD, which keeps the layers"},
    {0, "mdipack", "a MediBang or FireAlpaca document", "export it as PSD, which keeps the layers"},
    {0, "%PDF-", "a PDF or Illustrator document", "export it as SVG or PNG"},
    {0, "%!PS-", "a PostScript or EPS document", "export it as SVG or PNG"},
    {0, "II*", "a TIFF image", as_png},
    {4, "JXL ", "a JPEG XL image", as_png},
    {0, "\xff\x0a", "a JPEG XL image", as_png},
    {0, "v/1\x01", "an OpenEXR image", as_png},
    {0, "DDS |", "a DDS texture", as_png},
};

static bool is_zip(const uint8_t *head, size_t size) {
  return size >= 4 && !memcmp(head, "PK\3\4", 4);
}

static bool has_sign(const Unreadable *format, const uint8_t *head, size_t size) {
  size_t length = strlen(format->sign);
  if (format->offset == ANYWHERE)
    return is_zip(head, size) && memmem(head, size, format->sign, length);
  size_t offset = (size_t)format->offset;
  return size >= offset + length && !memcmp(head + offset, format->sign, length);
}

static const Unreadable *find(const uint8_t *head, size_t size) {
  for (size_t i = 0; i < COUNT_OF(unreadables); i++) {
    if (has_sign(&unreadables[i], head, size))
      return &unreadables[i];
  }
  return NULL;
}

bool is_unreadable_art(const uint8_t *head, size_t size) {
  return find(head, size) != NULL || is_zip(head, size);
}

bool refuse_unreadable(const char *path, const uint8_t *head, size_t size, Error *error) {
  if (!size)
    return fail(error, path, "the file is empty, not a picture");

  /* Its entries come in no fixed order, so the head may hold none that we know. */
  static const Unreadable procreate = {.noun = "a Procreate document", .remedy = from_procreate};
  const Unreadable *format = find(head, size);
  if (!format && is_zip(head, size) && path_has_ending(path, ".procreate"))
    format = &procreate;
  if (format) {
    fail(error, path, "this is %s, which Lilac cannot read", format->noun);
    return fail_hint(error, "%s", format->remedy);
  }

  const char *content = signature_describe(head, size);
  if (content)
    fail(error, path, "this is %s, which Lilac cannot read as art", content);
  else
    fail(error, path, "this is in no format of art that Lilac reads");
  return fail_hint(error, "export it as PNG, PSD, OpenRaster, Aseprite, SVG, JPEG, WebP or GIF");
}
