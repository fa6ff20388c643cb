/* Krita's own format, by the merged picture that it keeps. Its layers are tiles, vectors and
 * filters that only Krita can draw. */
#include "image/formats/zip_archive.h"

#include <stdlib.h>
#include <string.h>

static const char document_name[] = "maindoc.xml";
static const char merged_name[] = "mergedimage.png";

typedef struct {
  ArtFile *file;
  Resolution resolution;
} Document;

/* <DOC><IMAGE width height x-res y-res> */
static bool visit_element(void *context, const XmlElement *element) {
  Document *document = context;
  ArtFile *file = document->file;
  if (element->depth != 1 || strcmp(element->name, "IMAGE") != 0 || file->artwork->picture.pixels)
    return true;
  document->resolution = xml_resolution(element, "x-res", "y-res");
  return xml_set_canvas(file, document_name, element, "width", "height");
}

static bool read_merged_picture(ZipArt *art) {
  ArtFile *file = art->file;
  const ZipEntry *entry = zip_archive_find(art->archive, merged_name);
  if (!entry) {
    fail(file->error, file->path,
         "the Krita file has no merged picture (%s), which a .krz or an autosave leaves out",
         merged_name);
    return fail_hint(file->error,
                     "in Krita, save it as .kra, or export it as OpenRaster (.ora) for its layers");
  }

  ZipPng png;
  Bitmap *picture = &file->artwork->picture;
  if (!zip_png_measure(art, entry, merged_name, &png))
    return false;
  if (!png.is_png)
    return art_damaged(file, "%s is not a PNG image", merged_name);
  if (png.width != picture->width || png.height != picture->height)
    return art_damaged(file, "%s is %lld x %lld, but the image is %d x %d", merged_name,
                       (long long)png.width, (long long)png.height, picture->width,
                       picture->height);
  if (!zip_png_expect(art, &png, merged_name))
    return false;

  free(picture->pixels);
  return zip_png_decode(art, &png, merged_name, true, picture);
}

bool krita_read(ZipArt *art) {
  ArtFile *file = art->file;
  Document document = {file};
  if (!zip_xml_read(art, document_name, &(XmlVisitor){visit_element, NULL, &document}))
    return false;
  if (!file->artwork->picture.pixels)
    return art_damaged(file, "%s describes no image", document_name);
  if (!read_merged_picture(art))
    return false;
  if (document.resolution.across)
    file->artwork->resolution = document.resolution;

  /* A mask or a map has no use for layers. */
  if (!file->request->is_data)
    art_remark(file, MESSAGE_NOTE,
               "only the merged picture of a Krita file is read; export it as OpenRaster (.ora) to "
               "give Lilac its layers");
  return true;
}

static bool krita_matches(const uint8_t *head, size_t size) {
  return zip_art_guess(head, size) == &krita_format;
}

const ArtFormat krita_format = {"Krita", "a Krita document", krita_matches, zip_art_open};
