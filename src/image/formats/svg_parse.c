/* From an SVG's text to its tree, by expat, which expands the entities and opens no file. */
#include "image/formats/svg.h"

#include "base/library.h"
#include "base/limits.h"
#include "base/utf8.h"

#include <assert.h>
#include <expat.h>
#include <stdlib.h>

#define EXPAT_FUNCTIONS(F)                                                                         \
  F(XML_ParserCreateNS)                                                                            \
  F(XML_ParserFree)                                                                                \
  F(XML_SetUserData)                                                                               \
  F(XML_SetElementHandler)                                                                         \
  F(XML_SetCharacterDataHandler)                                                                   \
  F(XML_SetProcessingInstructionHandler)                                                           \
  F(XML_SetEntityDeclHandler)                                                                      \
  F(XML_SetSkippedEntityHandler)                                                                   \
  F(XML_Parse)                                                                                     \
  F(XML_StopParser)                                                                                \
  F(XML_GetErrorCode)                                                                              \
  F(XML_ErrorString)                                                                               \
  F(XML_GetCurrentByteIndex)
LIBRARY_TABLE(SvgExpat, EXPAT_FUNCTIONS);

/* Expat gives a name as its namespace, this, and its local part. */
#define BAR "|"
#define IN_SVG "http://www.w3.org/2000/svg" BAR
#define IN_XLINK "http://www.w3.org/1999/xlink" BAR
#define IN_XML "http://www.w3.org/XML/1998/namespace" BAR

/* Stands for any element of another namespace. Like those, it draws nothing. */
static const char foreign_tag[] = "foreign";

typedef struct {
  Svg *svg;
  SvgExpat expat;
  XML_Parser parser;
  const Text *text;
  size_t start; /* of what expat sees, in the text */
  bool has_failed;

  SvgNode *open;                /* the element that we are in */
  SvgNode *last, *last_element; /* of its children so far */
  Bytes words;                  /* the text since the last tag */
  int depth, element_count;
  int worded_depth; /* how many of the open elements have text that matters */
} Parser;

void *svg_allocate(Svg *svg, size_t count, size_t size) {
  void *memory = arena_allocate(&svg->arena, MAX(count, 1), size);
  if (memory)
    return memory;
  if (svg->arena.has_run_out)
    (void)fail_memory(svg->file->error);
  else
    art_damaged(svg->file, "its entities or styles expand to over %zu MiB", svg->arena.limit >> 20);
  return NULL;
}

char *svg_copy(Svg *svg, const char *text, size_t size) {
  char *copy = svg_allocate(svg, size + 1, 1);
  if (copy)
    memcpy(copy, text, size);
  return copy;
}

const char *svg_attribute(const SvgNode *node, const char *name) {
  ARRAY_EACH (attribute, &node->attributes) {
    if (svg_is(attribute->name, name))
      return attribute->value;
  }
  return NULL;
}

static size_t offset_now(const Parser *parser) {
  XML_Index index = parser->expat.XML_GetCurrentByteIndex(parser->parser);
  return MIN(parser->start + (size_t)MAX(index, 0), parser->text->size);
}

static void stop(Parser *parser) {
  Error *error = parser->svg->file->error;
  if (error->path[0])
    message_locate(error, (Place){parser->text, offset_now(parser)});
  parser->has_failed = true;
  parser->expat.XML_StopParser(parser->parser, XML_FALSE);
}

/* Drawings that were cut from web pages often have no namespace. */
static const char *tag_of(const char *name) {
  if (!strncmp(name, IN_SVG, strlen(IN_SVG)))
    return name + strlen(IN_SVG);
  return strstr(name, BAR) ? foreign_tag : name;
}

/* NULL for one that has no bearing on the picture. */
static const char *attribute_name_of(const char *name) {
  if (svg_is(name, IN_XLINK "href"))
    return "xlink:href";
  if (svg_is(name, IN_XML "space"))
    return "xml:space";
  if (svg_is(name, IN_XML "lang"))
    return "xml:lang";
  return strstr(name, BAR) ? NULL : name;
}

static const char *value_among(const char **attributes, const char *name) {
  for (; *attributes; attributes += 2) {
    if (svg_is(attributes[0], name))
      return attributes[1];
  }
  return NULL;
}

static bool take_label(Svg *svg, SvgNode *node, const char **attributes) {
  const char *label =
      value_among(attributes, "http://www.inkscape.org/namespaces/inkscape" BAR "label");
  if (!label || !*label)
    label = value_among(attributes, "http://www.serif.com/" BAR "id");
  if (!label)
    return true;
  node->label = svg_copy(svg, label, strlen(label));
  return node->label != NULL;
}

/* Photoshop gives its images the type "img/png", which browsers forgive and librsvg does not. */
static const char *copy_href(Svg *svg, const char *href) {
  static const char wrong[] = "data:img/";
  static const char right[] = "data:image/";
  if (strncmp(href, wrong, strlen(wrong)) != 0)
    return svg_copy(svg, href, strlen(href));

  char *mended = svg_allocate(svg, strlen(href) + sizeof right, 1);
  if (mended)
    stpcpy(stpcpy(mended, right), href + strlen(wrong));
  return mended;
}

static bool take_attribute(Svg *svg, SvgNode *node, const char *name, const char *value) {
  assert(value);
  bool is_href = svg_is(name, "href") || svg_is(name, "xlink:href");
  /* A link loads nothing. */
  if (is_href && (svg_is(node->tag, "a") || !svg_screen_href(svg, value)))
    return true;
  if (!is_href && strncmp(name, "data-", strlen("data-")) != 0)
    svg_screen_css(svg, value);

  SvgPair pair = {svg_copy(svg, name, strlen(name))};
  if (!pair.name)
    return false;
  pair.value = is_href ? copy_href(svg, value) : svg_copy(svg, value, strlen(value));
  if (!pair.value)
    return false;
  node->attributes.items[node->attributes.count++] = pair;

  if (svg_is(name, "id") && !array_push(&svg->ids, (SvgId){pair.value, node, svg->ids.count}))
    return fail_memory(svg->file->error);
  return true;
}

static bool take_attributes(Svg *svg, SvgNode *node, const char **attributes) {
  size_t count = 0;
  while (attributes[2 * count])
    count++;
  node->attributes.items = svg_allocate(svg, count, sizeof(SvgPair));
  if (!node->attributes.items)
    return false;

  for (size_t i = 0; i < count; i++) {
    const char *name = attribute_name_of(attributes[2 * i]);
    if (name && !take_attribute(svg, node, name, attributes[2 * i + 1]))
      return false;
  }
  return take_label(svg, node, attributes);
}

static SvgNode *add_node(Parser *parser) {
  SvgNode *node = svg_allocate(parser->svg, 1, sizeof *node);
  if (!node)
    return NULL;

  node->parent = parser->open;
  if (parser->last)
    parser->last->next = node;
  else if (parser->open)
    parser->open->first_child = node;
  else
    parser->svg->root = node;
  parser->last = node;
  return node;
}

static bool add_words(Parser *parser) {
  if (!parser->words.count)
    return true;
  SvgNode *node = add_node(parser);
  if (!node)
    return false;
  node->text = svg_copy(parser->svg, parser->words.items, parser->words.count);
  parser->words.count = 0;
  if (!node->text)
    return false;

  if (svg_is(parser->open->tag, "style"))
    svg_screen_css(parser->svg, node->text);
  return true;
}

/* Other text can be huge, such as the copy of the whole drawing that Illustrator keeps. */
static bool has_words(const SvgNode *node) {
  static const char *const tags[] = {"text", "style", "title"};
  return SVG_IS_AMONG(node->tag, tags);
}

static bool check_element(Parser *parser, const char *tag) {
  ArtFile *file = parser->svg->file;
  if (!parser->open && !svg_is(tag, "svg")) {
    fail(file->error, file->path, "this is XML, but its root is not SVG's svg element");
    return fail_hint(file->error, "export it as plain SVG, or as PNG");
  }
  if (parser->depth == LIMIT_SVG_DEPTH)
    return svg_refuse_depth(parser->svg);
  if (parser->element_count == LIMIT_SVG_ELEMENTS) {
    fail(file->error, file->path, "the SVG has more elements than the limit of %d",
         LIMIT_SVG_ELEMENTS);
    return fail_hint(file->error, "export it as PNG");
  }
  return true;
}

static bool open_element(Parser *parser, const char *name, const char **attributes) {
  Svg *svg = parser->svg;
  const char *tag = tag_of(name);
  if (!check_element(parser, tag) || !add_words(parser))
    return false;
  SvgNode *node = add_node(parser);
  if (!node)
    return false;
  node->tag = svg_copy(svg, tag, strlen(tag));
  if (!node->tag)
    return false;

  node->previous_element = parser->last_element;
  node->position = parser->open ? ++parser->open->element_count : 1;
  parser->open = node;
  parser->last = NULL;
  parser->last_element = NULL;
  parser->depth++;
  parser->element_count++;
  parser->worded_depth += has_words(node);

  const char *href = value_among(attributes, "href");
  if (href && svg_is(name, "http://www.w3.org/2001/XInclude" BAR "include"))
    svg_leave_out(svg, (SvgSpan){href, strlen(href)});
  if (href && svg_is(name, "http://www.w3.org/1999/xhtml" BAR "link"))
    svg_leave_out(svg, (SvgSpan){href, strlen(href)});
  if (tag == foreign_tag)
    return true;

  if (svg_is(tag, "style") && !array_push(&svg->sheets, node))
    return fail_memory(svg->file->error);
  return take_attributes(svg, node, attributes);
}

/* Expat may call each of these once more after it has been stopped. */

static void on_start(void *user, const char *name, const char **attributes) {
  Parser *parser = user;
  if (!parser->has_failed && !open_element(parser, name, attributes))
    stop(parser);
}

static void on_end(void *user, const char *name) {
  (void)name;
  Parser *parser = user;
  if (parser->has_failed)
    return;
  if (!add_words(parser)) {
    stop(parser);
    return;
  }

  parser->worded_depth -= has_words(parser->open);
  parser->depth--;
  parser->last = parser->open;
  parser->last_element = parser->open;
  parser->open = parser->open->parent;
}

static void on_words(void *user, const char *words, int size) {
  Parser *parser = user;
  if (parser->has_failed || !parser->worded_depth)
    return;
  if (!bytes_append(&parser->words, words, (size_t)size)) {
    (void)fail_memory(parser->svg->file->error);
    stop(parser);
  }
}

static void on_instruction(void *user, const char *target, const char *data) {
  Parser *parser = user;
  const char *href = strstr(data, "href");
  if (!svg_is(target, "xml-stylesheet") || !href)
    return;
  href += strlen("href");
  href += strspn(href, SVG_SPACES "=\"'");
  if (*href != '#')
    svg_leave_out(parser->svg, (SvgSpan){href, strcspn(href, "\"'")});
}

static void on_entity(void *user, const char *name, int is_parameter, const char *value, int size,
                      const char *base, const char *address, const char *public_id,
                      const char *notation) {
  (void)name;
  (void)is_parameter;
  (void)value;
  (void)size;
  (void)base;
  (void)public_id;
  (void)notation;
  Parser *parser = user;
  if (address)
    svg_leave_out(parser->svg, (SvgSpan){address, strlen(address)});
}

/* One that only a DTD outside the file could define. */
static void on_unknown_entity(void *user, const char *name, int is_parameter) {
  Parser *parser = user;
  if (!is_parameter)
    svg_leave_out(parser->svg, (SvgSpan){name, strlen(name)});
}

static bool is_cut_short(enum XML_Error code) {
  return code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN ||
         code == XML_ERROR_PARTIAL_CHAR || code == XML_ERROR_UNCLOSED_CDATA_SECTION;
}

static bool explain_failure(const Parser *parser) {
  ArtFile *file = parser->svg->file;
  enum XML_Error code = parser->expat.XML_GetErrorCode(parser->parser);
  if (code == XML_ERROR_NO_MEMORY)
    return fail_memory(file->error);

  const Text *text = parser->text;
  size_t offset = offset_now(parser);
  int line = text_line_at(text, offset);
  uint32_t character;
  if (is_cut_short(code)) {
    art_cut_short(file, "line %d", line);
  } else if (offset < text->size &&
             !utf8_decode(text->bytes + offset, text->size - offset, &character)) {
    art_damaged(file, "line %d is not in UTF-8, and no other encoding is declared", line);
    message_hint(file->error, "save it in UTF-8");
  } else {
    art_damaged(file, "its XML is wrong in line %d: %s", line, parser->expat.XML_ErrorString(code));
  }
  message_locate(file->error, (Place){text, offset});
  return false;
}

bool svg_parse(Svg *svg, const Text *text) {
  /* XML allows no space before its declaration, but pasting often leaves some. */
  Parser parser = {svg, .text = text, .start = strspn(text->bytes, SVG_SPACES)};
  const SvgExpat *expat = &parser.expat;
  if (!load_SvgExpat(&parser.expat, EXPAT_SONAME, "read SVG", svg->file->error))
    return false;
  parser.parser = expat->XML_ParserCreateNS("UTF-8", BAR[0]);
  if (!parser.parser)
    return fail_memory(svg->file->error);

  expat->XML_SetUserData(parser.parser, &parser);
  expat->XML_SetElementHandler(parser.parser, on_start, on_end);
  expat->XML_SetCharacterDataHandler(parser.parser, on_words);
  expat->XML_SetProcessingInstructionHandler(parser.parser, on_instruction);
  expat->XML_SetEntityDeclHandler(parser.parser, on_entity);
  expat->XML_SetSkippedEntityHandler(parser.parser, on_unknown_entity);

  int size = (int)(text->size - parser.start);
  bool ok =
      expat->XML_Parse(parser.parser, text->bytes + parser.start, size, XML_TRUE) == XML_STATUS_OK;
  if (!ok && !parser.has_failed)
    explain_failure(&parser);
  expat->XML_ParserFree(parser.parser);
  free(parser.words.items);
  return ok;
}
