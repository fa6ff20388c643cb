/* Looks a name up in the mappings around it, innermost first, and keeps the answer in its node. */
#include "geometry/scene/values.h"

#include "base/suggest.h"

#include <string.h>
#include <strings.h>

const char *name_of(const YamlNode *node) {
  const YamlNode *map = node->parent;
  if (!map || map->kind != YAML_MAP)
    return NULL;

  for (uint32_t i = 0; i < map->count; i++)
    if (map->pairs[i].value == node)
      return map->pairs[i].name;
  return NULL;
}

/* The most local definition. One that holds the reference itself, as in `color: color`, counts only
 * if there is no other, and is then a cycle unless it is the bare reference. */
static YamlNode *find_definition(const YamlNode *reference) {
  YamlNode *enclosing = NULL;
  for (const YamlNode *inner = reference; inner->parent; inner = inner->parent) {
    YamlPair *pair = yaml_find(inner->parent, reference->name);
    if (!pair)
      continue;
    if (pair->value != inner) {
      pair->is_referenced = true;
      return pair->value;
    }
    if (!enclosing && inner != reference)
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
  while (end->kind == YAML_NAME) {
    if (!end->meaning)
      end->meaning = find_definition(end);
    if (!end->meaning)
      break;
    if (end->is_open)
      refuse_cycle(document, end);
    end->is_open = true;
    end = end->meaning;
  }

  /* Each link now leads straight to the end, so a long chain is walked only once. */
  while (node != end) {
    YamlNode *next = node->meaning;
    node->meaning = end;
    node->is_open = false;
    node = next;
  }
  return end;
}

static Suggestion closest_in_scope(const YamlNode *reference) {
  Suggestion suggestion = suggest_start(reference->name, strlen(reference->name));
  for (const YamlNode *inner = reference; inner->parent; inner = inner->parent) {
    const YamlNode *scope = inner->parent;
    if (scope->kind != YAML_MAP)
      continue;
    for (uint32_t i = 0; i < scope->count; i++)
      if (scope->pairs[i].value != inner)
        suggest_offer(&suggestion, scope->pairs[i].name);
  }
  return suggestion;
}

static _Noreturn void refuse_unresolved(const YamlDocument *document, const YamlNode *reference) {
  Error *error = document->error;
  const char *name = reference->name;
  yaml_complain(document, reference,
                "unresolved reference: nothing around here is named \"%.200s\"", name);

  /* Each hint that applies replaces those before it. */
  Suggestion suggestion = closest_in_scope(reference);
  bool is_close = suggest_hint(&suggestion, error);
  if (!is_close && suggestion.best[0])
    message_hint(error, "the closest name is \"%s\"", suggestion.best);
  if (strpbrk(name, " ,") && !is_letter(name[0]))
    message_hint(error, "write a vector as [1, 2, 3]");
  text_hint_lookalike(yaml_place(document, reference->line, reference->column), strlen(name),
                      error);
  yaml_stop(document);
}

YamlNode *resolve(const YamlDocument *document, YamlNode *node) {
  YamlNode *value = try_to_resolve(document, node);
  if (value->kind == YAML_NAME)
    refuse_unresolved(document, value);
  return value;
}

static bool is_triple(ValueType type) {
  return type == VALUE_VECTOR || type == VALUE_COLOUR;
}

static bool is_natural(double number) {
  return number >= 0 && number == floor(number);
}

bool value_fits(const YamlDocument *document, YamlNode *node, ValueType type) {
  const YamlNode *value = try_to_resolve(document, node);
  if (value->kind == YAML_NAME)
    return true;

  if (is_triple(type))
    return value->kind == YAML_LIST && value->count == 3;
  if (type == VALUE_FLAG)
    return value->kind == YAML_BOOLEAN;
  if (value->kind != YAML_NUMBER)
    return false;
  return type == VALUE_NUMBER || is_natural(value->number);
}

/* The other words that YAML 1.1 has for true and false, as 1 and 0; -1 for any other. */
static int old_boolean(const YamlNode *node) {
  static const char *const words[] = {"no", "yes", "off", "on"};
  if (node->kind != YAML_NAME)
    return -1;

  for (size_t i = 0; i < COUNT_OF(words); i++)
    if (!strcasecmp(node->name, words[i]))
      return (int)(i % 2);
  return -1;
}

static _Noreturn void refuse_type(const YamlDocument *document, const YamlNode *node,
                                  ValueType type, const char *field) {
  static const char *const wanted[] = {
      [VALUE_FLAG] = "true or false",
      [VALUE_NUMBER] = "a finite number",
      [VALUE_INDEX] = "a whole number from 0 to 4294967295",
      [VALUE_BYTE] = "a whole number from 0 to 255",
      [VALUE_VECTOR] = "a vector of three numbers, such as [0, 1, 2]",
      [VALUE_COLOUR] = "three whole numbers from 0 to 255, such as [255, 128, 0]"};
  yaml_refuse(document, node, "%s must be %s", field, wanted[type]);
}

/* Whether the scalar can be a value of the type, or one of a triple's three. */
static bool scalar_fits(const YamlNode *scalar, ValueType type) {
  if (type == VALUE_FLAG)
    return scalar->kind == YAML_BOOLEAN;
  if (scalar->kind != YAML_NUMBER || !isfinite(scalar->number))
    return false;
  if (type == VALUE_NUMBER || type == VALUE_VECTOR)
    return true;

  double largest = type == VALUE_INDEX ? UINT32_MAX : UINT8_MAX;
  return is_natural(scalar->number) && scalar->number <= largest;
}

static double read_scalar(const YamlDocument *document, YamlNode *node, ValueType type,
                          const char *field) {
  const YamlNode *scalar = resolve(document, node);
  if (!scalar_fits(scalar, type))
    refuse_type(document, node, type, field);
  return scalar->number;
}

Vec3 read_typed(const YamlDocument *document, YamlNode *node, ValueType type, const char *field) {
  if (type == VALUE_FLAG) {
    int flag = old_boolean(try_to_resolve(document, node));
    if (flag >= 0)
      return (Vec3){flag};
  }
  if (!is_triple(type))
    return (Vec3){read_scalar(document, node, type, field)};

  const YamlNode *list = resolve(document, node);
  if (!value_fits(document, node, type))
    refuse_type(document, node, type, field);

  double numbers[3];
  for (int i = 0; i < 3; i++)
    numbers[i] = read_scalar(document, list->items[i], type, field);
  return vec3_of(numbers);
}
