#include "scene/yaml_scalars.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool is_word(const char *text, size_t size, const char *word) {
  return size == strlen(word) && !strncasecmp(text, word, size);
}

/* The text is followed by a character that no number could go on with. */
static bool read_number(const char *text, size_t size, double *number) {
  size_t sign = *text == '-' || *text == '+';
  *number = NAN;
  if (is_word(text + sign, size - sign, ".inf") || is_word(text, size, ".nan")) return true;
  if (!is_digit(text[sign + (text[sign] == '.')])) return false;
  char *end;
  *number = strtod(text, &end);
  return end == text + size;
}

static void read_tuple_item(Workspace *space, YamlNode *item, const char *start, const char *end) {
  start += strspn(start, " \t");
  while (end > start && (end[-1] == ' ' || end[-1] == '\t')) end--;
  yaml_interpret(space, item, start, (size_t)(end - start));
}

static void read_tuple(Workspace *space, YamlNode *node, const char *text, const char *end) {
  node->kind = YAML_LIST;
  node->count = 1;
  for (const char *c = text; c < end; c++) node->count += *c == ',';
  node->items = NEW(space, YamlNode *, node->count);
  const char *start = text + 1;
  for (uint32_t i = 0; i < node->count; i++) {
    start += strspn(start, " \t");
    const char *comma = i + 1 < node->count ? strchr(start, ',') : end - 1;
    YamlNode *item = node->items[i] = NEW(space, YamlNode, 1);
    *item = (YamlNode){
        .line = node->line, .column = node->column + (uint32_t)(start - text), .parent = node};
    read_tuple_item(space, item, start, comma);
    start = comma + 1;
  }
}

void yaml_interpret(Workspace *space, YamlNode *node, const char *text, size_t size) {
  if (!size || is_word(text, size, "~") || is_word(text, size, "null")) {
    node->kind = YAML_NULL;
  } else if (read_number(text, size, &node->number)) {
    node->kind = YAML_NUMBER;
  } else if (is_word(text, size, "true") || is_word(text, size, "false")) {
    node->kind = YAML_BOOLEAN;
    node->number = size == 4;
  } else if (text[0] == '(' && text[size - 1] == ')' && memchr(text, ',', size)) {
    read_tuple(space, node, text, text + size);
  } else {
    node->kind = YAML_NAME;
    node->name = memcpy(NEW(space, char, size + 1), text, size);
  }
}

static bool ends_tuple(const YamlNode *node) {
  return node->kind == YAML_NAME && node->name[strlen(node->name) - 1] == ')';
}

size_t yaml_join_tuples(Workspace *space, YamlNode **items, size_t count) {
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    YamlNode *first = items[kept++] = items[i];
    if (first->kind != YAML_NAME || first->name[0] != '(' || i + 2 >= count ||
        !ends_tuple(items[i + 2]))
      continue;
    YamlNode *tuple = items[kept - 1] = workspace_copy(space, first, 1, sizeof *first),
             *last = items[i + 2];
    tuple->kind = YAML_LIST, tuple->count = 3;
    tuple->items =
        workspace_copy(space, (YamlNode *[]){first, items[i + 1], last}, 3, sizeof(YamlNode *));
    read_tuple_item(space, first, first->name + 1, strchr(first->name, 0));
    read_tuple_item(space, last, last->name, strchr(last->name, 0) - 1);
    i += 2;
  }
  return kept;
}
