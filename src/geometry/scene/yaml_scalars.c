/* Scalars are told apart by their text alone: tags and quotes make no difference. */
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
  size_t sign_size = *text == '-' || *text == '+';
  const char *magnitude = text + sign_size;

  /* No field takes a number that is not finite, so these need not be told apart. */
  *number = NAN;
  if (is_word(magnitude, size - sign_size, ".inf") || is_word(text, size, ".nan"))
    return true;

  /* strtod would also take names, such as "infinity". */
  const char *first_digit = *magnitude == '.' ? magnitude + 1 : magnitude;
  if (!is_digit(*first_digit))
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

/* tuple = "(" scalar "," scalar { "," scalar } ")" */
static void read_tuple(Workspace *space, YamlNode *node, const char *text, const char *end) {
  node->kind = YAML_LIST;
  node->count = 1;
  for (const char *at = text; at < end; at++)
    node->count += *at == ',';
  node->items = NEW(space, YamlNode *, node->count);

  const char *start = text + 1;
  for (uint32_t i = 0; i < node->count; i++) {
    start += strspn(start, " \t");
    const char *item_end = i + 1 < node->count ? strchr(start, ',') : end - 1;

    YamlNode *item = NEW(space, YamlNode, 1);
    *item = (YamlNode){
        .line = node->line, .column = node->column + (uint32_t)(start - text), .parent = node};
    read_tuple_item(space, item, start, item_end);
    node->items[i] = item;
    start = item_end + 1;
  }
}

void yaml_interpret(Workspace *space, YamlNode *node, const char *text, size_t size) {
  if (!size || is_word(text, size, "~") || is_word(text, size, "null")) {
    node->kind = YAML_NULL;
  } else if (read_number(text, size, &node->number)) {
    node->kind = YAML_NUMBER;
  } else if (is_word(text, size, "true") || is_word(text, size, "false")) {
    node->kind = YAML_BOOLEAN;
    node->number = is_word(text, size, "true");
  } else if (text[0] == '(' && text[size - 1] == ')' && memchr(text, ',', size)) {
    read_tuple(space, node, text, text + size);
  } else {
    node->kind = YAML_NAME;
    node->name = memcpy(NEW(space, char, size + 1), text, size);
  }
}

static bool starts_tuple(const YamlNode *node) {
  return node->kind == YAML_NAME && node->name[0] == '(';
}

static bool ends_tuple(const char *text) {
  return text[0] && text[strlen(text) - 1] == ')';
}

/* Makes a list of the three, and reads the first and the last again without their brackets. */
static YamlNode *join(Workspace *space, YamlNode *first, YamlNode *second, YamlNode *last) {
  YamlNode *items[] = {first, second, last};
  YamlNode *tuple = workspace_copy(space, first, 1, sizeof *first);
  tuple->kind = YAML_LIST;
  tuple->count = COUNT_OF(items);
  tuple->items = workspace_copy(space, items, COUNT_OF(items), sizeof(YamlNode *));

  read_tuple_item(space, first, first->name + 1, strchr(first->name, 0));
  read_tuple_item(space, last, last->name, strchr(last->name, 0) - 1);
  return tuple;
}

static bool is_cut_tuple(YamlNode *const items[3]) {
  /* Through an alias, both ends could be one node, which cannot lose a bracket twice. */
  if (items[0] == items[2])
    return false;
  return starts_tuple(items[0]) && items[2]->kind == YAML_NAME && ends_tuple(items[2]->name);
}

size_t yaml_join_items(Workspace *space, YamlNode **items, size_t count) {
  size_t kept = 0;
  size_t i = 0;
  while (i < count) {
    if (i + 2 < count && is_cut_tuple(items + i)) {
      items[kept++] = join(space, items[i], items[i + 1], items[i + 2]);
      i += 3;
    } else {
      items[kept++] = items[i];
      i++;
    }
  }
  return kept;
}

/* YAML reads {point: (1, 2, 3)} as the value "(1", and then the bare keys "2" and "3)". */
bool yaml_join_pairs(Workspace *space, YamlPair pairs[3]) {
  bool are_bare_keys = pairs[1].value->kind == YAML_NULL && pairs[2].value->kind == YAML_NULL;
  if (!are_bare_keys || !starts_tuple(pairs[0].value) || !ends_tuple(pairs[2].name))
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
