/* Builds the tree from libyaml's events, with aliases and merge keys. */
#include "geometry/scene/yaml_tree.h"

#include "base/limits.h"
#include "base/utf8.h"
#include "geometry/scene/yaml_scalars.h"

#include <string.h>
#include <yaml.h>

enum {
  /* Each level of objects is a mapping and a list, and a vertex is two more. */
  DEEPEST = 2 * LIMIT_SCENE_DEPTH + 8,
  /* Merging copies fields, so a short file could otherwise fill the memory. */
  MOST_MERGED = 4000000
};

static const char replacement[] = "\xef\xbf\xbd"; /* U+FFFD */
enum { REPLACEMENT_SIZE = sizeof replacement - 1 };

typedef struct {
  YamlDocument *document;
  yaml_parser_t parser;
  yaml_event_t event;
  char *mended; /* the text, if it had bytes that are not UTF-8 */
  Interned anchors;
  Interned names;          /* of fields: equal names have one address */
  ARRAY(YamlNode *) items; /* of all the open lists */
  ARRAY(YamlPair) pairs;   /* of all the open mappings */
  size_t merged;           /* fields so far, toward MOST_MERGED */
} Reader;

static Place problem_place(const Reader *reader) {
  const yaml_parser_t *parser = &reader->parser;
  if (parser->error == YAML_READER_ERROR)
    return (Place){reader->document->text, parser->problem_offset};
  return yaml_place(reader->document, (uint32_t)parser->problem_mark.line,
                    (uint32_t)parser->problem_mark.column);
}

static void hint_lookalike_in_line(Place start, Error *error) {
  text_hint_lookalike(start, strcspn(start.text->bytes + start.offset, "\n"), error);
}

static _Noreturn void refuse_syntax(const Reader *reader) {
  const yaml_parser_t *parser = &reader->parser;
  const YamlDocument *document = reader->document;
  Error *error = document->error;
  if (parser->error == YAML_MEMORY_ERROR)
    give_up_for_memory(document->space);

  fail_at(error, problem_place(reader), "invalid YAML: %s", parser->problem);
  if (parser->context)
    message_append(error, ", %s from line %zu", parser->context, parser->context_mark.line + 1);

  Place line_start = {document->text, text_line_start(document->text, error->line)};
  const char *line = document->text->bytes + line_start.offset;
  if (line[strspn(line, " ")] == '\t')
    message_hint(error, "YAML is indented with spaces, never with tabs");
  if (parser->context)
    hint_lookalike_in_line(yaml_place(document, (uint32_t)parser->context_mark.line, 0), error);
  hint_lookalike_in_line(line_start, error);
  yaml_stop(document);
}

static yaml_event_type_t next_event(Reader *reader) {
  yaml_event_delete(&reader->event);
  if (!yaml_parser_parse(&reader->parser, &reader->event))
    refuse_syntax(reader);
  return reader->event.type;
}

/* A null node at the place of the current event. */
static YamlNode here(const Reader *reader, YamlNode *parent) {
  return (YamlNode){.line = (uint32_t)reader->event.start_mark.line,
                    .column = (uint32_t)reader->event.start_mark.column,
                    .parent = parent};
}

/* It lasts until the next event. Refuses a scalar that mend_input had to change. */
static const char *scalar_text(const Reader *reader) {
  const char *text = (const char *)reader->event.data.scalar.value;
  if (!reader->mended || !strstr(text, replacement))
    return text;

  YamlNode scalar = here(reader, NULL);
  Place start = yaml_place(reader->document, scalar.line, scalar.column);
  if (!text_require_utf8(start, start.text->size - start.offset, reader->document->error))
    yaml_stop(reader->document);
  return text;
}

static void **anchor_slot(Reader *reader, const yaml_char_t *name) {
  return intern(reader->document->space, &reader->anchors, name, strlen((const char *)name));
}

static YamlNode *read_value(Reader *reader, YamlNode *parent, int depth);

/* sequence = SEQUENCE-START node* SEQUENCE-END */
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
  YamlNode **items = reader->items.items + first;
  list->count = (uint32_t)yaml_join_items(space, items, reader->items.count - first);
  list->items = workspace_copy(space, items, list->count, sizeof(YamlNode *));
  reader->items.count = first;
}

static _Noreturn void refuse_repeat(const Reader *reader, const YamlPair *pair,
                                    const YamlPair *other) {
  const YamlPair *later = pair->line >= other->line ? pair : other;
  YamlNode place = {.line = later->line, .column = later->column};
  yaml_refuse(reader->document, &place, "\"%s\" is already defined on line %u", pair->name,
              MIN(pair->line, other->line) + 1);
}

/* Copies the open mapping's pairs, from `first` on, into its node. */
static void settle_pairs(Reader *reader, YamlNode *map, size_t first) {
  map->count = (uint32_t)(reader->pairs.count - first);
  if (!map->count)
    return;
  map->pairs = workspace_copy(reader->document->space, reader->pairs.items + first, map->count,
                              sizeof(YamlPair));
  yaml_sort_pairs(map);

  for (uint32_t i = 1; i < map->count; i++)
    if (map->pairs[i].name == map->pairs[i - 1].name)
      refuse_repeat(reader, &map->pairs[i], &map->pairs[i - 1]);
}

/* YAML's merge key, as in <<: *defaults. A field that the mapping already has is kept. */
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

static YamlPair read_pair(Reader *reader, YamlNode *map, int depth) {
  Workspace *space = reader->document->space;
  YamlNode key = here(reader, map);
  if (reader->event.type != YAML_SCALAR_EVENT)
    yaml_refuse(reader->document, &key, "a field's name must be plain text");

  const char *text = scalar_text(reader);
  void **name = intern(space, &reader->names, text, strlen(text));
  if (!*name)
    *name = workspace_copy(space, text, strlen(text) + 1, 1);
  YamlPair pair = {.name = *name, .line = key.line, .column = key.column};

  next_event(reader);
  pair.value = read_value(reader, map, depth + 1);
  return pair;
}

/* The open mapping's last three pairs may be the pieces of one. */
static void join_last_pairs(Reader *reader, size_t first) {
  if (reader->pairs.count < first + 3)
    return;
  if (yaml_join_pairs(reader->document->space, reader->pairs.items + reader->pairs.count - 3))
    reader->pairs.count -= 2;
}

/* mapping = MAPPING-START (SCALAR node)* MAPPING-END */
static void read_map(Reader *reader, YamlNode *map, int depth) {
  Workspace *space = reader->document->space;
  size_t first = reader->pairs.count;
  YamlNode *merged = NULL;
  while (next_event(reader) != YAML_MAPPING_END_EVENT) {
    YamlPair pair = read_pair(reader, map, depth);
    if (!strcmp(pair.name, "<<"))
      merged = pair.value;
    else
      APPEND(space, &reader->pairs, pair);
    join_last_pairs(reader, first);
  }
  map->kind = YAML_MAP;
  settle_pairs(reader, map, first);

  if (merged && merged->kind == YAML_LIST) {
    for (uint32_t i = 0; i < merged->count; i++)
      merge(reader, map, first, merged->items[i]);
  } else if (merged) {
    merge(reader, map, first, merged);
  }

  reader->pairs.count = first;
  APPEND(space, &reader->document->maps, map);
}

static YamlNode *read_alias(Reader *reader, const YamlNode *place) {
  const yaml_char_t *name = reader->event.data.alias.anchor;
  YamlNode *anchored = *anchor_slot(reader, name);
  if (!anchored)
    yaml_refuse(reader->document, place, "the alias *%s has no anchor before it",
                (const char *)name);
  if (anchored->is_open)
    yaml_refuse(reader->document, place, "a cycle: the alias *%s is inside its own anchor",
                (const char *)name);
  return anchored;
}

static const yaml_char_t *anchor_of(const yaml_event_t *event) {
  switch (event->type) {
  case YAML_SCALAR_EVENT:
    return event->data.scalar.anchor;
  case YAML_SEQUENCE_START_EVENT:
    return event->data.sequence_start.anchor;
  default:
    return event->data.mapping_start.anchor;
  }
}

/* node = ALIAS | SCALAR | sequence | mapping */
static YamlNode *read_value(Reader *reader, YamlNode *parent, int depth) {
  Workspace *space = reader->document->space;
  const yaml_event_t *event = &reader->event;
  YamlNode place = here(reader, parent);
  if (depth > DEEPEST)
    yaml_refuse(reader->document, &place, "the nesting is deeper than the limit of %d levels",
                LIMIT_SCENE_DEPTH);
  if (event->type == YAML_ALIAS_EVENT)
    return read_alias(reader, &place);

  YamlNode *node = workspace_copy(space, &place, 1, sizeof place);
  const yaml_char_t *anchor = anchor_of(event);
  if (anchor)
    *anchor_slot(reader, anchor) = node;

  node->is_open = true;
  if (event->type == YAML_SCALAR_EVENT) {
    const char *text = scalar_text(reader);
    yaml_interpret(space, node, text, strlen(text));
  } else if (event->type == YAML_SEQUENCE_START_EVENT) {
    read_list(reader, node, depth);
  } else {
    read_map(reader, node, depth);
  }
  node->is_open = false;
  return node;
}

/* libyaml refuses a code page even in a comment, so each such byte becomes a mark to look for.
 * Returns the new size. */
static size_t mend_input(Reader *reader) {
  const Text *text = reader->document->text;
  reader->mended = NEW(reader->document->space, char, REPLACEMENT_SIZE * text->size);

  size_t size = 0;
  for (size_t at = 0; at < text->size; at++) {
    size_t valid = utf8_valid_prefix(text->bytes + at, text->size - at);
    memcpy(reader->mended + size, text->bytes + at, valid);
    size += valid;
    at += valid;
    if (at < text->size) {
      memcpy(reader->mended + size, replacement, REPLACEMENT_SIZE);
      size += REPLACEMENT_SIZE;
    }
  }
  return size;
}

static void set_input(Reader *reader) {
  const char *bytes = reader->document->text->bytes;
  size_t size = reader->document->text->size;
  if (utf8_valid_prefix(bytes, size) < size) {
    size = mend_input(reader);
    bytes = reader->mended;
  }
  yaml_parser_set_input_string(&reader->parser, (const unsigned char *)bytes, size);
}

/* stream = STREAM-START (DOCUMENT-START node DOCUMENT-END)* STREAM-END */
static bool read_stream(Reader *reader) {
  YamlDocument *document = reader->document;
  if (setjmp(document->space->escape))
    return false;
  set_input(reader);
  document->root = NEW(document->space, YamlNode, 1);

  next_event(reader);
  while (next_event(reader) == YAML_DOCUMENT_START_EVENT) {
    next_event(reader);
    YamlNode *root = read_value(reader, NULL, 0);
    if (root->kind != YAML_NULL) {
      if (document->root->kind != YAML_NULL)
        yaml_refuse(document, root, "a scene file may hold only one YAML document");
      document->root = root;
    }
    next_event(reader);
  }
  return true;
}

bool yaml_parse(YamlDocument *document) {
  Reader reader = {document};
  if (!yaml_parser_initialize(&reader.parser))
    return fail_memory(document->error);

  bool ok = read_stream(&reader);
  yaml_event_delete(&reader.event);
  yaml_parser_delete(&reader.parser);
  return ok;
}
