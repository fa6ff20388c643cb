/* Finds fields by binary search, and turns lines and columns into places for messages. */
#include "geometry/scene/yaml_tree.h"

#include "base/utf8.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static int compare_pairs(const void *a, const void *b) {
  return strcmp(((const YamlPair *)a)->name, ((const YamlPair *)b)->name);
}

YamlPair *yaml_find(const YamlNode *map, const char *name) {
  if (map->kind != YAML_MAP || !map->count)
    return NULL;
  return bsearch(&(YamlPair){name}, map->pairs, map->count, sizeof(YamlPair), compare_pairs);
}

void yaml_sort_pairs(YamlNode *map) {
  assert(map->kind == YAML_MAP && map->pairs);
  qsort(map->pairs, map->count, sizeof(YamlPair), compare_pairs);
}

Place yaml_place(const YamlDocument *document, uint32_t line, uint32_t column) {
  const Text *text = document->text;
  size_t offset = text_line_start(text, (int)line + 1);
  for (uint32_t i = 0; i < column && offset < text->size && text->bytes[offset] != '\n'; i++) {
    uint32_t code;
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
