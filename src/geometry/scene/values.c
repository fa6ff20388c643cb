#include "geometry/scene/values.h"

#include "base/suggest.h"

#include <string.h>
#include <strings.h>

const char *name_of(const YamlNode *node) {
  const YamlNode *map = node->parent;
  for (uint32_t i = 0; map && map->kind == YAML_MAP && i < map->count; i++)
    if (map->pairs[i].value == node)
      return map->pairs[i].name;
  return NULL;
}

/* The most local definition. One that holds the reference itself, as in `color: color`, counts only
 * if there is no other, and is then a cycle unless it is the bare reference. */
static YamlNode *find_definition(const YamlNode *reference) {
  YamlNode *enclosing = NULL;
  for (const YamlNode *inner = reference, *scope; (scope = inner->parent); inner = scope) {
    YamlPair *pair = scope->kind == YAML_MAP ? yaml_find(scope, reference->name) : NULL;
    if (pair && pair->value != inner)
      return pair->is_referenced = true, pair->value;
    if (pair && !enclosing && inner != reference)
      enclosing = pair->value;
  }
  return enclosing;
}

static _Noreturn void refuse_cycle(const YamlDocument *document, const YamlNode *start) {
  yaml_complain(document, start, "a cycle of references: %s", start->name);
  const YamlNode *node = start;
  do {
    node = node->meaning;
    message_append(document->error, " -> %s", node->name);
  } while (node != start);
  yaml_stop(document);
}

YamlNode *try_to_resolve(const YamlDocument *document, YamlNode *node) {
  YamlNode *end = node;
  while (end->kind == YAML_NAME && (end->meaning || (end->meaning = find_definition(end)))) {
    if (end->is_open)
      refuse_cycle(document, end);
    end->is_open = true;
    end = end->meaning;
  }
  /* Each link now leads straight to the end, so a long chain is walked only once. */
  for (YamlNode *next; node != end; node = next) {
    next = node->meaning;
    node->meaning = end;
    node->is_open = false;
  }
  return end;
}

YamlNode *resolve(const YamlDocument *document, YamlNode *node) {
  node = try_to_resolve(document, node);
  if (node->kind != YAML_NAME)
    return node;
  Suggestion suggestion = suggest_start(node->name, strlen(node->name));
  for (const YamlNode *inner = node, *scope; (scope = inner->parent); inner = scope)
    for (uint32_t i = 0; scope->kind == YAML_MAP && i < scope->count; i++)
      if (scope->pairs[i].value != inner)
        suggest_offer(&suggestion, scope->pairs[i].name);
  yaml_complain(document, node, "unresolved reference: nothing around here is named \"%.200s\"",
                node->name);
  if (!suggest_hint(&suggestion, document->error) && suggestion.best[0])
    message_hint(document->error, "the closest name is \"%s\"", suggestion.best);
  if (strpbrk(node->name, " ,") && !is_letter(node->name[0]))
    message_hint(document->error, "write a vector as [1, 2, 3]");
  text_hint_lookalike(yaml_place(document, node->line, node->column), strlen(node->name),
                      document->error);
  yaml_stop(document);
}

bool value_fits(const YamlDocument *document, YamlNode *node, ValueType type) {
  node = try_to_resolve(document, node);
  if (node->kind == YAML_NAME)
    return true;
  if (type >= VALUE_VECTOR)
    return node->kind == YAML_LIST && node->count == 3;
  if (type == VALUE_FLAG)
    return node->kind == YAML_BOOLEAN;
  return node->kind == YAML_NUMBER &&
         (type == VALUE_NUMBER || (node->number >= 0 && node->number == floor(node->number)));
}

/* The other words that YAML 1.1 has for true and false; -1 for any other. */
static int old_boolean(const YamlNode *node) {
  static const char *const words[] = {"no", "yes", "off", "on"};
  for (int i = 0; node->kind == YAML_NAME && i < 4; i++)
    if (!strcasecmp(node->name, words[i]))
      return i % 2;
  return -1;
}

Vec3 read_typed(const YamlDocument *document, YamlNode *node, ValueType type, const char *field) {
  static const char *const wanted[] = {"true or false",
                                       "a finite number",
                                       "a whole number from 0 to 4294967295",
                                       "a whole number from 0 to 255",
                                       "a vector of three numbers, such as [0, 1, 2]",
                                       "three whole numbers from 0 to 255, such as [255, 128, 0]"};
  int word = type == VALUE_FLAG ? old_boolean(try_to_resolve(document, node)) : -1;
  if (word >= 0)
    return (Vec3){word};
  const YamlNode *value = resolve(document, node);
  bool ok = value_fits(document, node, type);
  double numbers[3] = {0};
  double largest = type == VALUE_INDEX ? UINT32_MAX : 255;
  for (int i = 0; ok && i < (type >= VALUE_VECTOR ? 3 : 1); i++) {
    if (type >= VALUE_VECTOR)
      node = value->items[i];
    const YamlNode *item = resolve(document, node);
    ok = item->kind == (type == VALUE_FLAG ? YAML_BOOLEAN : YAML_NUMBER) &&
         isfinite(numbers[i] = item->number);
    if (ok && type != VALUE_NUMBER && type != VALUE_VECTOR)
      ok = numbers[i] >= 0 && numbers[i] <= largest && numbers[i] == floor(numbers[i]);
  }
  if (!ok)
    yaml_refuse(document, node, "%s must be %s", field, wanted[type]);
  return vec3_of(numbers);
}
