/* Tells OpenRaster, Krita and other ZIP archives apart. The entry "mimetype" should come first and
 * say which, but it may be anywhere, or deflated, once someone has zipped the file again. */
#include "image/formats/zip_archive.h"

#include "base/path.h"
#include "image/formats/unreadable.h"

#include <string.h>

typedef struct {
  const char *sign;
  const ArtFormat *format;
} Sign;

/* The surest come first. */
static const Sign head_signs[] = {
    {"image/openraster", &openraster_format}, {"application/x-kr", &krita_format},
    {"stack.xml", &openraster_format},        {"maindoc.xml", &krita_format},
    {"documentinfo.xml", &krita_format},
};

static const Sign endings[] = {
    {".ora", &openraster_format}, {".kra", &krita_format}, {".krz", &krita_format}};

bool zip_art_matches(const uint8_t *head, size_t size) {
  return size >= 4 && !memcmp(head, "PK\3\4", 4);
}

const ArtFormat *zip_art_guess(const uint8_t *head, size_t size) {
  if (!zip_art_matches(head, size))
    return NULL;
  for (size_t i = 0; i < COUNT_OF(head_signs); i++) {
    if (memmem(head, size, head_signs[i].sign, strlen(head_signs[i].sign)))
      return head_signs[i].format;
  }
  return NULL;
}

static size_t head_size(const ArtFile *file) {
  return MIN(file->size, ART_HEAD_BYTES);
}

/* It serves only to name a file that is too damaged to say for itself. */
static const ArtFormat *likely_format(const ArtFile *file) {
  const ArtFormat *format = zip_art_guess(file->bytes, head_size(file));
  for (size_t i = 0; i < COUNT_OF(endings) && !format; i++) {
    if (path_has_ending(file->path, endings[i].sign))
      format = endings[i].format;
  }
  return format;
}

static void become(ArtFile *file, const ArtFormat *format) {
  file->format = format;
  file->artwork->noun = format->noun;
}

static bool read_archive(ZipArt *art, const ArtFormat *likely) {
  ArtFile *file = art->file;
  if (zip_archive_enter(art->archive, "stack.xml")) {
    become(file, &openraster_format);
    return openraster_read(art);
  }
  if (zip_archive_enter(art->archive, "maindoc.xml")) {
    become(file, &krita_format);
    return krita_read(art);
  }

  /* Procreate's sign is certainly in the file, but may be past its head. */
  if (zip_archive_enter(art->archive, "Document.archive"))
    return refuse_unreadable(file->path, file->bytes, file->size, file->error);
  if (likely && zip_archive_enter(art->archive, "mimetype"))
    return art_damaged(file, "it has no %s", likely == &krita_format ? "maindoc.xml" : "stack.xml");
  return refuse_unreadable(file->path, file->bytes, head_size(file), file->error);
}

bool zip_art_open(ArtFile *file) {
  const ArtFormat *likely = likely_format(file);
  if (likely)
    become(file, likely);

  ZipArt art = {file, zip_archive_open(file)};
  if (!art.archive) {
    /* A lack of memory or of the library names no file. */
    bool is_files_fault = file->error->path[0];
    if (is_files_fault && !likely)
      return refuse_unreadable(file->path, file->bytes, head_size(file), file->error);
    return false;
  }

  bool ok = read_archive(&art, likely);
  zip_archive_close(art.archive);
  return ok;
}
