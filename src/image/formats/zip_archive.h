/* The ZIP archive that an OpenRaster or Krita file is, and the PNG and XML entries in it. */
#pragma once

#include "image/formats/format.h"

/* It borrows the file's bytes. Whatever fails here fills in the file's error. */
typedef struct ZipArchive ZipArchive;

/* It lasts as long as its archive. */
typedef struct {
  const char *name;
  uint64_t index;
  uint64_t size; /* once unpacked, by the archive's own word */
} ZipEntry;

/* zip_archive.c */

/* NULL on failure. */
ZipArchive *zip_archive_open(ArtFile *file);

/* Accepts NULL. */
void zip_archive_close(ZipArchive *archive);

/* Whether this entry is at the top, or in one folder, as when someone zips an unpacked file again.
 * Later names are then looked up from there. */
bool zip_archive_enter(ZipArchive *archive, const char *name);

/* NULL if there is none. */
const ZipEntry *zip_archive_find(const ZipArchive *archive, const char *name);

/* Unpacks the first `size` bytes, and checks the entry if that is all of it. `what` names it in
 * messages. */
bool zip_archive_read(ZipArchive *archive, const ZipEntry *entry, const char *what, void *bytes,
                      size_t size);

/* Whether a name from the file is short and plain enough to print. */
bool zip_name_is_printable(const char *name, size_t size);

/* zip_art.c */

/* What each of the two formats is opened by, since only the list of entries tells them apart. */
bool zip_art_open(ArtFile *file);

bool zip_art_matches(const uint8_t *head, size_t size);

/* The format that the first bytes of an archive suggest, or NULL. */
const ArtFormat *zip_art_guess(const uint8_t *head, size_t size);

/* An archive while one of the formats reads it. */
typedef struct {
  ArtFile *file;
  ZipArchive *archive;
  uint64_t padding; /* bytes in the PNG entries so far that no pixel can account for */
} ZipArt;

bool openraster_read(ZipArt *art);
bool krita_read(ZipArt *art);

/* zip_png.c */

typedef struct {
  const ZipEntry *entry;
  bool is_png; /* if not, the rest is zero */
  int64_t width, height;
  int depth;
} ZipPng;

/* Reads only the entry's header. */
bool zip_png_measure(ZipArt *art, const ZipEntry *entry, const char *what, ZipPng *png);

/* Counts it against the limits, as must be done once for each time that it is decoded. */
bool zip_png_expect(ZipArt *art, const ZipPng *png, const char *what);

/* As art_decode_png. */
bool zip_png_decode(ZipArt *art, const ZipPng *png, const char *what, bool describes_art,
                    Bitmap *bitmap);

/* zip_xml.c */

/* The attributes are names and values in turn, in UTF-8, and NULL ends them. */
typedef struct {
  const char *name;
  const char **attributes;
  int depth; /* 0 for the root */
} XmlElement;

/* `start` stops the reading by failing. `end` may be NULL. */
typedef struct {
  bool (*start)(void *context, const XmlElement *element);
  void (*end)(void *context, int depth);
  void *context;
} XmlVisitor;

/* Shows each element of the entry to the visitor. */
bool zip_xml_read(ZipArt *art, const char *name, const XmlVisitor *visitor);

/* Empty if it is absent. */
const char *xml_text(const XmlElement *element, const char *attribute);

/* Leaves the number as it is if the attribute is absent. False if it holds something else. */
bool xml_number(const XmlElement *element, const char *attribute, double *number);

/* Makes the canvas, at 8 bits, from two attributes of an element of the named entry. */
bool xml_set_canvas(ArtFile *file, const char *entry, const XmlElement *element, const char *width,
                    const char *height);

/* From two attributes in pixels an inch. None if they are absent or senseless. */
Resolution xml_resolution(const XmlElement *element, const char *across, const char *down);
