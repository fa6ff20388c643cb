#include "geometry/scene/yaml_scalars.h"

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
  if (is_word(text + sign, size - sign, ".inf") || is_word(text, size, ".nan"))
    return true;
  if (!is_digit(text[sign + (text[sign] == '.')]))
    return false;
  char *end;
  *number = strtod(text, &end);
  return end == text + size;
}

static void read_tuple_item(Workspace *space, YamlNode *item, const char *start, const char *end) {
  start += strspn(start, " \t");
  while (end > start && (end[-1] == ' ' || end[-1] == '\t'))
    end--;
  yaml_interpret(space, item, start, (size_t)(end - start));
}

static void read_tuple(Workspace *space, YamlNode *node, const char *text, const char *end) {
  node->kind = YAML_LIST;
  node->count = 1;
  for (const char *c = text; c < end; c++)
    node->count += *c == ',';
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

static bool ends_tuple(const char *text) {
  return text[0] && text[strlen(text) - 1] == ')';
}
static bool starts_tuple(const YamlNode *node) {
  return node->kind == YAML_NAME && node->name[0] == '(';
}

static YamlNode *join(Workspace *space, YamlNode *first, YamlNode *second, YamlNode *last) {
  YamlNode *tuple = workspace_copy(space, first, 1, sizeof *first);
  tuple->kind = YAML_LIST, tuple->count = 3;
  tuple->items = workspace_copy(space, (YamlNode *[]){first, second, last}, 3, sizeof(YamlNode *));
  read_tuple_item(space, first, first->name + 1, strchr(first->name, 0));
  read_tuple_item(space, last, last->name, strchr(last->name, 0) - 1);
  return tuple;
}

size_t yaml_join_items(Workspace *space, YamlNode **items, size_t count) {
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    bool is_cut = i + 2 < count && starts_tuple(items[i]) && items[i + 2]->kind == YAML_NAME &&
                  ends_tuple(items[i + 2]->name) && items[i] != items[i + 2];
    items[kept++] = is_cut ? join(space, items[i], items[i + 1], items[i + 2]) : items[i];
    i += is_cut ? 2 : 0;
  }
  return kept;
}

bool yaml_join_pairs(Workspace *space, YamlPair pairs[3]) {
  if (!starts_tuple(pairs[0].value) || pairs[1].value->kind != YAML_NULL ||
      pairs[2].value->kind != YAML_NULL || !ends_tuple(pairs[2].name))
    return false;
  YamlNode *items = NEW(space, YamlNode, 3);
  items[0] = *pairs[0].value;
  for (int i = 1; i < 3; i++)
    items[i] = (YamlNode){YAML_NAME, .line = pairs[i].line, .column = pairs[i].column,
                          .parent = items->parent, .name = pairs[i].name};
  yaml_interpret(space, &items[1], pairs[1].name, strlen(pairs[1].name));
  pairs[0].value = join(space, &items[0], &items[1], &items[2]);
  for (int i = 0; i < 3; i++)
    items[i].parent = pairs[0].value;
  return true;
}
