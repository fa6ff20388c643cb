/* The XML entries of a ZIP archive, read with expat. Nothing outside the entry is ever loaded. */
#include "image/formats/zip_archive.h"

#include "base/library.h"
#include "base/limits.h"
#include "base/number_text.h"
#include "base/utf8.h"

#include <errno.h>
#include <expat.h>
#include <iconv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* clang-format off */
#define EXPAT_FUNCTIONS(F) \
  F(XML_ParserCreate) F(XML_ParserFree) F(XML_SetUserData) F(XML_SetElementHandler) \
  F(XML_SetStartDoctypeDeclHandler) F(XML_Parse) F(XML_StopParser) F(XML_GetErrorCode) \
  F(XML_ErrorString) F(XML_GetCurrentLineNumber)
/* clang-format on */
LIBRARY_TABLE(ExpatLibrary, EXPAT_FUNCTIONS);

enum {
  DEEPEST_ELEMENT = 1024,    /* far past any real file; expat holds each open one in memory */
  LONGEST_DECLARATION = 128, /* as in <?xml version="1.0" encoding="..."?> */
  LONGEST_NUMBER = 64,
  MOST_UTF8_PER_BYTE = 3,
};

typedef struct {
  ArtFile *file;
  const char *name;
  const XmlVisitor *visitor;
  ExpatLibrary expat;
  XML_Parser parser;
  int depth;
  bool has_failed; /* the error is filled in, but expat may still call a handler or two */
} Reading;

static void stop(Reading *reading) {
  reading->has_failed = true;
  reading->expat.XML_StopParser(reading->parser, XML_FALSE);
}

static void on_start(void *context, const char *name, const char **attributes) {
  Reading *reading = context;
  if (reading->has_failed)
    return;

  XmlElement element = {name, attributes, reading->depth++};
  if (element.depth > DEEPEST_ELEMENT) {
    art_damaged(reading->file, "the elements of %s nest over %d deep", reading->name,
                DEEPEST_ELEMENT);
    stop(reading);
  } else if (!reading->visitor->start(reading->visitor->context, &element)) {
    stop(reading);
  }
}

static void on_end(void *context, const char *name) {
  (void)name;
  Reading *reading = context;
  reading->depth--;
  if (!reading->has_failed && reading->visitor->end)
    reading->visitor->end(reading->visitor->context, reading->depth);
}

/* Entities and default attributes can multiply a small text without bound, and no painting program
 * declares any. */
static void on_doctype(void *context, const char *name, const char *system_id,
                       const char *public_id, int has_declarations) {
  (void)name;
  (void)system_id;
  (void)public_id;
  Reading *reading = context;
  if (!has_declarations)
    return;
  art_damaged(reading->file, "%s has entities or other declarations of its own", reading->name);
  stop(reading);
}

static bool describe_fault(Reading *reading) {
  const ExpatLibrary *expat = &reading->expat;
  enum XML_Error code = expat->XML_GetErrorCode(reading->parser);
  if (code == XML_ERROR_NO_MEMORY || errno == ENOMEM)
    return fail_memory(reading->file->error);
  return art_damaged(reading->file, "in line %lu of %s, the XML is faulty: %s",
                     (unsigned long)expat->XML_GetCurrentLineNumber(reading->parser), reading->name,
                     expat->XML_ErrorString(code));
}

/* The encoding overrides the text's own word, which is often stale. */
static bool parse(Reading *reading, const Bytes *text, const char *encoding) {
  ExpatLibrary *expat = &reading->expat;
  Error *error = reading->file->error;
  if (!load_ExpatLibrary(expat, EXPAT_SONAME, "read OpenRaster and Krita files", error))
    return false;
  reading->parser = expat->XML_ParserCreate(encoding);
  if (!reading->parser)
    return fail_memory(error);

  expat->XML_SetUserData(reading->parser, reading);
  expat->XML_SetElementHandler(reading->parser, on_start, on_end);
  expat->XML_SetStartDoctypeDeclHandler(reading->parser, on_doctype);
  errno = 0;
  bool ok = expat->XML_Parse(reading->parser, text->items, (int)text->count, true) == XML_STATUS_OK;
  if (!ok && !reading->has_failed)
    describe_fault(reading);
  expat->XML_ParserFree(reading->parser);
  return ok;
}

static bool starts_with(const Bytes *text, const char *start, size_t size) {
  return text->count >= size && !memcmp(text->items, start, size);
}

static bool is_utf32(const Bytes *text) {
  return starts_with(text, "\xff\xfe\0\0", 4) || starts_with(text, "\0\0\xfe\xff", 4);
}

static bool is_utf16(const Bytes *text) {
  bool has_mark = starts_with(text, "\xff\xfe", 2) || starts_with(text, "\xfe\xff", 2);
  return has_mark || starts_with(text, "<\0", 2) || starts_with(text, "\0<", 2);
}

/* For a text that is not Unicode. If it claims to be, an editor on Windows has likely saved it. */
static void find_code_page(const Bytes *text, char name[LONGEST_DECLARATION]) {
  char start[LONGEST_DECLARATION] = "";
  memcpy(start, text->items, MIN(text->count, sizeof start - 1));
  const char *declared = strstr(start, "encoding");
  bool is_named = declared && sscanf(declared, "encoding = %*['\"]%40[-_0-9A-Za-z]", name) == 1;
  if (!is_named || !strncasecmp(name, "utf", 3))
    snprintf(name, LONGEST_DECLARATION, "WINDOWS-1252");
}

/* Leaves the text as it is, and is false, unless all of it converts. */
static bool convert_to_utf8(Bytes *text, const char *encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    return false;

  size_t room = MOST_UTF8_PER_BYTE * text->count;
  Bytes converted = {malloc(room + 1), 0, room};
  char *from = text->items;
  char *to = converted.items;
  size_t left = text->count;
  bool ok = to && iconv(converter, &from, &left, &to, &room) != (size_t)-1;
  iconv_close(converter);
  if (!ok) {
    free(converted.items);
    return false;
  }

  converted.count = converted.capacity - room;
  free(text->items);
  *text = converted;
  return true;
}

/* Brings the text to an encoding that expat knows, and names that. NULL if memory runs out. */
static const char *settle_encoding(Bytes *text) {
  char encoding[LONGEST_DECLARATION] = "UTF-32";
  if (!is_utf32(text)) {
    if (is_utf16(text))
      return "UTF-16";
    if (utf8_valid_prefix(text->items, text->count) == text->count)
      return "UTF-8";
    find_code_page(text, encoding);
  }

  errno = 0;
  if (convert_to_utf8(text, encoding))
    return "UTF-8";
  /* Any byte is valid in Latin-1, so at worst some names come out wrong. */
  return errno == ENOMEM ? NULL : "ISO-8859-1";
}

static bool parse_in_any_encoding(Reading *reading, Bytes *text) {
  const char *encoding = settle_encoding(text);
  if (!encoding)
    return fail_memory(reading->file->error);
  return parse(reading, text, encoding);
}

bool zip_xml_read(ZipArt *art, const char *name, const XmlVisitor *visitor) {
  ArtFile *file = art->file;
  const ZipEntry *entry = zip_archive_find(art->archive, name);
  if (!entry)
    return art_damaged(file, "it has no %s", name);
  if (entry->size > (uint64_t)LIMIT_ART_XML_MIB << 20) {
    fail(file->error, file->path, "the %s file's %s unpacks to over the limit of %d MiB",
         file->format->name, name, LIMIT_ART_XML_MIB);
    return fail_hint(file->error, "merge some layers, or export it as PNG");
  }

  Bytes text = {malloc(entry->size + 1), entry->size, entry->size};
  if (!text.items)
    return fail_memory(file->error);
  Reading reading = {file, name, visitor};
  bool ok = zip_archive_read(art->archive, entry, name, text.items, text.count);
  if (ok)
    ok = parse_in_any_encoding(&reading, &text);
  free(text.items);
  return ok;
}

const char *xml_text(const XmlElement *element, const char *attribute) {
  for (const char **pair = element->attributes; *pair; pair += 2) {
    if (!strcmp(pair[0], attribute))
      return pair[1];
  }
  return "";
}

bool xml_number(const XmlElement *element, const char *attribute, double *number) {
  const char *text = xml_text(element, attribute);
  if (!text[0])
    return true;
  char copy[LONGEST_NUMBER];
  if (snprintf(copy, sizeof copy, "%s", text) >= (int)sizeof copy)
    return false;

  /* A careless writer follows its user's locale. */
  char *comma = strchr(copy, ',');
  if (comma)
    *comma = '.';

  /* Whole numbers up to this are exact, and fit in 64 bits. */
  static const double largest = 1e15;
  const char *at = copy;
  double value;
  if (!take_number(&at, -largest, largest, &value) || at[strspn(at, " ")])
    return false;
  *number = value;
  return true;
}

bool xml_set_canvas(ArtFile *file, const char *entry, const XmlElement *element, const char *width,
                    const char *height) {
  double across = NAN;
  double down = NAN;
  xml_number(element, width, &across);
  xml_number(element, height, &down);
  if (isnan(across) || isnan(down))
    return art_damaged(file, "%s does not give the image's width and height", entry);
  return art_set_canvas(file, llround(across), llround(down), 8);
}

Resolution xml_resolution(const XmlElement *element, const char *across, const char *down) {
  double x = 0;
  xml_number(element, across, &x);
  double y = x;
  xml_number(element, down, &y);
  return resolution_per_inch(x, y);
}
