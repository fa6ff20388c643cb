#include "geometry/scene/yaml_tree.h"

#include "base/limits.h"
#include "base/utf8.h"
#include "geometry/scene/yaml_scalars.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

/* Each level of objects is a mapping and a list, and a vertex is two more. */
enum { DEEPEST = 2 * LIMIT_SCENE_DEPTH + 8, MOST_MERGED = 4000000 };

typedef struct {
  YamlDocument *document;
  yaml_parser_t parser;
  yaml_event_t event;
  char *mended; /* the text, if it had bytes that are not UTF-8 */
  Interned anchors, names;
  ARRAY(YamlNode *) items; /* of all the open lists */
  ARRAY(YamlPair) pairs;   /* of all the open mappings */
  size_t merged;
} Reader;

Place yaml_place(const YamlDocument *document, uint32_t line, uint32_t column) {
  const Text *text = document->text;
  size_t offset = text_line_start(text, (int)line + 1);
  for (uint32_t code; column-- && offset < text->size && text->bytes[offset] != '\n';) {
    int size = utf8_decode(text->bytes + offset, text->size - offset, &code);
    offset += (size_t)MAX(size, 1);
  }
  return (Place){text, offset};
}

void yaml_complain(const YamlDocument *document, const YamlNode *node, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  message_format(document->error, MESSAGE_ERROR, NULL, format, arguments);
  va_end(arguments);
  message_locate(document->error, yaml_place(document, node->line, node->column));
}

void yaml_stop(const YamlDocument *document) {
  longjmp(document->space->escape, 1);
}

static int compare_pairs(const void *a, const void *b) {
  return strcmp(((const YamlPair *)a)->name, ((const YamlPair *)b)->name);
}

YamlPair *yaml_find(const YamlNode *map, const char *name) {
  return map->count
             ? bsearch(&(YamlPair){name}, map->pairs, map->count, sizeof(YamlPair), compare_pairs)
             : NULL;
}

static _Noreturn void refuse_syntax(const Reader *reader) {
  const yaml_parser_t *parser = &reader->parser;
  const YamlDocument *document = reader->document;
  if (parser->error == YAML_MEMORY_ERROR)
    give_up_for_memory(document->space);
  Place place = parser->error == YAML_READER_ERROR
                    ? (Place){document->text, parser->problem_offset}
                    : yaml_place(document, (uint32_t)parser->problem_mark.line,
                                 (uint32_t)parser->problem_mark.column);
  fail_at(document->error, place, "invalid YAML: %s", parser->problem);
  if (parser->context)
    message_append(document->error, ", %s from line %zu", parser->context,
                   parser->context_mark.line + 1);
  place.offset = text_line_start(place.text, document->error->line);
  const char *line = place.text->bytes + place.offset;
  if (line[strspn(line, " ")] == '\t')
    message_hint(document->error, "YAML is indented with spaces, never with tabs");
  if (parser->context) {
    Place context = yaml_place(document, (uint32_t)parser->context_mark.line, 0);
    text_hint_lookalike(context, strcspn(context.text->bytes + context.offset, "\n"),
                        document->error);
  }
  text_hint_lookalike(place, strcspn(line, "\n"), document->error);
  yaml_stop(document);
}

static yaml_event_type_t next_event(Reader *reader) {
  yaml_event_delete(&reader->event);
  if (!yaml_parser_parse(&reader->parser, &reader->event))
    refuse_syntax(reader);
  return reader->event.type;
}

static YamlNode here(const Reader *reader, YamlNode *parent) {
  return (YamlNode){.line = (uint32_t)reader->event.start_mark.line,
                    .column = (uint32_t)reader->event.start_mark.column,
                    .parent = parent};
}

static const char replacement[] = "\xef\xbf\xbd";

static const char *scalar_text(const Reader *reader) {
  const char *text = (const char *)reader->event.data.scalar.value;
  if (!reader->mended || !strstr(text, replacement))
    return text;
  Place start = yaml_place(reader->document, here(reader, NULL).line, here(reader, NULL).column);
  if (!text_require_utf8(start, start.text->size - start.offset, reader->document->error))
    yaml_stop(reader->document);
  return text;
}

static void **anchor_slot(Reader *reader, const yaml_char_t *name) {
  return intern(reader->document->space, &reader->anchors, name, strlen((const char *)name));
}

static YamlNode *read_value(Reader *reader, YamlNode *parent, int depth);

static void read_list(Reader *reader, YamlNode *list, int depth) {
  Workspace *space = reader->document->space;
  size_t first = reader->items.count;
  while (next_event(reader) != YAML_SEQUENCE_END_EVENT) {
    YamlNode *item = read_value(reader, list, depth + 1);
    APPEND(space, &reader->items, item);
  }
  list->kind = YAML_LIST;
  if (reader->items.count == first)
    return;
  list->count =
      (uint32_t)yaml_join_items(space, reader->items.items + first, reader->items.count - first);
  list->items = workspace_copy(space, reader->items.items + first, list->count, sizeof(YamlNode *));
  reader->items.count = first;
}

/* Moves the open mapping's pairs from `first` on into its node. */
static void settle_pairs(Reader *reader, YamlNode *map, size_t first) {
  map->count = (uint32_t)(reader->pairs.count - first);
  if (!map->count)
    return;
  map->pairs = workspace_copy(reader->document->space, reader->pairs.items + first, map->count,
                              sizeof(YamlPair));
  qsort(map->pairs, map->count, sizeof(YamlPair), compare_pairs);
  for (const YamlPair *pair = map->pairs + 1; pair < map->pairs + map->count; pair++) {
    if (pair->name != pair[-1].name)
      continue;
    const YamlPair *later = pair->line >= pair[-1].line ? pair : pair - 1;
    yaml_refuse(reader->document, &(YamlNode){.line = later->line, .column = later->column},
                "\"%s\" is already defined on line %u", pair->name,
                MIN(pair->line, pair[-1].line) + 1);
  }
}

/* YAML's merge key, as in <<: *defaults. */
static void merge(Reader *reader, YamlNode *map, size_t first, const YamlNode *source) {
  if (source->kind != YAML_MAP)
    yaml_refuse(reader->document, source, "<< takes a mapping, or a list of them");
  reader->merged += source->count + map->count;
  if (reader->merged > MOST_MERGED)
    yaml_refuse(reader->document, map, "<< merges more than the limit of %d fields", MOST_MERGED);
  for (uint32_t i = 0; i < source->count; i++)
    if (!yaml_find(map, source->pairs[i].name))
      APPEND(reader->document->space, &reader->pairs, source->pairs[i]);
  settle_pairs(reader, map, first);
}

static void read_map(Reader *reader, YamlNode *map, int depth) {
  Workspace *space = reader->document->space;
  size_t first = reader->pairs.count;
  YamlNode *merged = NULL;
  while (next_event(reader) != YAML_MAPPING_END_EVENT) {
    YamlNode key = here(reader, map);
    if (reader->event.type != YAML_SCALAR_EVENT)
      yaml_refuse(reader->document, &key, "a field's name must be plain text");
    const char *text = scalar_text(reader);
    void **name = intern(space, &reader->names, text, strlen(text));
    if (!*name)
      *name = workspace_copy(space, text, strlen(text) + 1, 1);
    next_event(reader);
    YamlPair pair = {*name, read_value(reader, map, depth + 1), key.line, key.column};
    if (!strcmp(pair.name, "<<"))
      merged = pair.value;
    else
      APPEND(space, &reader->pairs, pair);
    if (reader->pairs.count >= first + 3 &&
        yaml_join_pairs(space, reader->pairs.items + reader->pairs.count - 3))
      reader->pairs.count -= 2;
  }
  map->kind = YAML_MAP;
  settle_pairs(reader, map, first);
  for (uint32_t i = 0; merged && i < (merged->kind == YAML_LIST ? merged->count : 1); i++)
    merge(reader, map, first, merged->kind == YAML_LIST ? merged->items[i] : merged);
  reader->pairs.count = first;
  APPEND(space, &reader->document->maps, map);
}

static YamlNode *read_value(Reader *reader, YamlNode *parent, int depth) {
  const yaml_event_t *event = &reader->event;
  YamlNode place = here(reader, parent);
  if (depth > DEEPEST)
    yaml_refuse(reader->document, &place, "the nesting is deeper than the limit of %d levels",
                LIMIT_SCENE_DEPTH);
  if (event->type == YAML_ALIAS_EVENT) {
    YamlNode *anchored = *anchor_slot(reader, event->data.alias.anchor);
    if (anchored && !anchored->is_open)
      return anchored;
    yaml_refuse(reader->document, &place,
                anchored ? "a cycle: the alias *%s is inside its own anchor"
                         : "the alias *%s has no anchor before it",
                (const char *)event->data.alias.anchor);
  }
  YamlNode *node = workspace_copy(reader->document->space, &place, 1, sizeof place);
  const yaml_char_t *anchor = event->type == YAML_SCALAR_EVENT ? event->data.scalar.anchor
                              : event->type == YAML_SEQUENCE_START_EVENT
                                  ? event->data.sequence_start.anchor
                                  : event->data.mapping_start.anchor;
  if (anchor)
    *anchor_slot(reader, anchor) = node;
  node->is_open = true;
  if (event->type == YAML_SCALAR_EVENT)
    yaml_interpret(reader->document->space, node, scalar_text(reader), strlen(scalar_text(reader)));
  else
    (event->type == YAML_SEQUENCE_START_EVENT ? read_list : read_map)(reader, node, depth);
  node->is_open = false;
  return node;
}

/* libyaml refuses a code page even in a comment, so each such byte becomes a mark to look for. */
static void set_input(Reader *reader) {
  const Text *text = reader->document->text;
  size_t size = 0;
  if (utf8_valid_prefix(text->bytes, text->size) < text->size)
    reader->mended = NEW(reader->document->space, char, 3 * text->size);
  for (size_t at = 0; reader->mended && at < text->size; at++) {
    size_t valid = utf8_valid_prefix(text->bytes + at, text->size - at);
    memcpy(reader->mended + size, text->bytes + at, valid);
    size += valid, at += valid;
    for (int i = 0; i < 3 && at < text->size; i++)
      reader->mended[size++] = replacement[i];
  }
  yaml_parser_set_input_string(
      &reader->parser, (const unsigned char *)(reader->mended ? reader->mended : text->bytes),
      reader->mended ? size : text->size);
}

static bool read_document(Reader *reader) {
  YamlDocument *document = reader->document;
  if (setjmp(document->space->escape))
    return false;
  set_input(reader);
  document->root = NEW(document->space, YamlNode, 1);
  next_event(reader);
  while (next_event(reader) == YAML_DOCUMENT_START_EVENT) {
    next_event(reader);
    YamlNode *root = read_value(reader, NULL, 0);
    if (root->kind != YAML_NULL && document->root->kind != YAML_NULL)
      yaml_refuse(document, root, "a scene file may hold only one YAML document");
    if (root->kind != YAML_NULL)
      document->root = root;
    next_event(reader);
  }
  return true;
}

bool yaml_parse(YamlDocument *document) {
  Reader reader = {document};
  if (!yaml_parser_initialize(&reader.parser))
    return fail_memory(document->error);
  bool ok = read_document(&reader);
  yaml_event_delete(&reader.event);
  yaml_parser_delete(&reader.parser);
  return ok;
}
