#include "geometry/scene/objects.h"

#include "base/limits.h"
#include "geometry/scene/field_warnings.h"

#include <stdlib.h>
#include <string.h>

#define KINDS(a, b) (1U << (a) | 1U << (b))
#define ONLY(kind) KINDS(kind, kind)

static const struct {
  const char *name;
  ValueType type;
  unsigned kinds; /* that use it */
} optionals[OPTIONAL_COUNT] = {
    [COLOR] = {"color", VALUE_COLOUR, ~0U},
    [OPAQUE] = {"opaque", VALUE_FLAG, KINDS(OBJECT_STRIP, OBJECT_PROCEDURAL) | ONLY(OBJECT_CUSTOM)},
    [GEOMETRY_INDEX] = {"geometry_index", VALUE_INDEX, KINDS(OBJECT_STRIP, OBJECT_PROCEDURAL)},
    [PRIMITIVE_INDEX] = {"primitive_index", VALUE_INDEX, KINDS(OBJECT_STRIP, OBJECT_PROCEDURAL)},
    [RAY_MIN] = {"min", VALUE_NUMBER, ONLY(OBJECT_RAY)},
    [HEADLESS] = {"headless", VALUE_FLAG, ONLY(OBJECT_RAY)},
    [SCALE] = {"scale", VALUE_VECTOR, ONLY(OBJECT_INSTANCE)},
    [ROTATE] = {"rotate", VALUE_VECTOR, ONLY(OBJECT_INSTANCE)},
    [TRANSLATE] = {"translate", VALUE_VECTOR, ONLY(OBJECT_INSTANCE)},
    [INSTANCE_ID] = {"id", VALUE_INDEX, ONLY(OBJECT_INSTANCE)},
    [CUSTOM_INDEX] = {"custom_index", VALUE_INDEX, ONLY(OBJECT_INSTANCE)},
    [INSTANCE_MASK] = {"mask", VALUE_BYTE, ONLY(OBJECT_INSTANCE)},
    [SBT_RECORD_OFFSET] = {"sbt_record_offset", VALUE_INDEX, ONLY(OBJECT_INSTANCE)},
};

static const char *const mandatory_names[] = {"data",   "instance",  "strip", "point",
                                              "origin", "direction", "max",   "camera"};

Vec3 optional_value(const YamlDocument *document, const Optionals *set, Optional field,
                    Vec3 otherwise) {
  YamlNode *value = set->values[field];
  return value ? read_typed(document, value, optionals[field].type, optionals[field].name)
               : otherwise;
}

typedef struct {
  const YamlDocument *document;
  const YamlNode *open[LIMIT_SCENE_DEPTH + 1]; /* the objects being read, outermost first */
  int depth;
  ARRAY(const SceneObject *) used;
  const char *known[OPTIONAL_COUNT + COUNT_OF(mandatory_names) + 1];
  const Reporter *reporter;
} Reader;

static bool is_instance(const YamlNode *map) {
  return yaml_find(map, "instance") && !yaml_find(map, "data");
}

static _Noreturn void refuse_object(const Reader *reader, const YamlNode *node) {
  if (node->kind == YAML_MAP)
    warn_of_near_misses(reader->document, node, reader->known, reader->reporter);
  yaml_complain(reader->document, node, "this is not an object");
  message_hint(reader->document->error,
               "an object is a mapping with data, instance, strip or point; with origin, direction "
               "and max; or with min and max");
  yaml_stop(reader->document);
}

static _Noreturn void refuse_cycle(const Reader *reader, const YamlNode *use,
                                   const YamlNode *object) {
  yaml_complain(reader->document, use, "a cycle of objects: ");
  int first = 0;
  while (reader->open[first] != object)
    first++;
  for (int i = first; i <= reader->depth; i++) {
    const YamlNode *node = i < reader->depth ? reader->open[i] : object;
    if (name_of(node))
      message_append(reader->document->error, "%s%s", i > first ? " -> " : "", name_of(node));
    else
      message_append(reader->document->error, "%sthe object on line %u", i > first ? " -> " : "",
                     node->line + 1);
  }
  yaml_stop(reader->document);
}

static YamlNode *required(const Reader *reader, const YamlNode *map, const char *name,
                          const char *noun) {
  const YamlPair *pair = yaml_find(map, name);
  if (pair)
    return pair->value;
  warn_of_near_misses(reader->document, map, reader->known, reader->reporter);
  yaml_refuse(reader->document, map, "%s needs the field \"%s\"", noun, name);
}

static SceneObject *read_object(Reader *reader, YamlNode *use);

/* A list may be shared by many objects, so what is made of it is kept with it. */
static const SceneObject *read_list(Reader *reader, YamlNode *use, ObjectKind kind) {
  const YamlDocument *document = reader->document;
  YamlNode *list = resolve(document, use);
  if (list->kind != YAML_LIST && (kind == OBJECT_STRIP || list->kind != YAML_NULL))
    yaml_refuse(document, use,
                kind == OBJECT_STRIP ? "strip must be a list of vertices"
                                     : "data must be a list of objects");
  if (list->meaning && ((SceneObject *)list->meaning)->kind == kind)
    return list->meaning;
  SceneObject *contents = NEW(document->space, SceneObject, 1);
  *contents = (SceneObject){kind, .count = list->count};
  if (kind == OBJECT_STRIP) {
    if (list->count < 3)
      yaml_refuse(document, use, "a strip needs at least three vertices, but this has %u",
                  list->count);
    Vec3 *points = NEW(document->space, Vec3, list->count);
    for (uint32_t i = 0; i < list->count; i++)
      points[i] = read_typed(document, list->items[i], VALUE_VECTOR, "a vertex");
    contents->points = points;
    contents->primitives = list->count - 2;
    return list->meaning = contents;
  }
  contents->children = NEW(document->space, SceneObject *, list->count);
  for (uint32_t i = 0; i < list->count; i++) {
    const SceneObject *child = contents->children[i] = read_object(reader, list->items[i]);
    contents->inherits |= child->inherits;
    contents->primitives += child->primitives;
    contents->depth = MAX(contents->depth, child->depth);
    contents->instance_depth = MAX(contents->instance_depth, child->instance_depth);
  }
  return list->meaning = contents;
}

static SceneObject read_instance(Reader *reader, const YamlNode *map) {
  SceneObject **child = NEW(reader->document->space, SceneObject *, 1);
  *child = read_object(reader, yaml_find(map, "instance")->value);
  return (SceneObject){OBJECT_INSTANCE,
                       (*child)->inherits & PASSED_BY_INSTANCE,
                       .count = 1,
                       .children = child,
                       .depth = (*child)->depth,
                       .instance_depth = (*child)->instance_depth + 1,
                       .primitives = (*child)->primitives};
}

static SceneObject read_vectors(const Reader *reader, const YamlNode *map, ObjectKind kind,
                                const char *noun, const char *first, const char *second) {
  Vec3 *points = NEW(reader->document->space, Vec3, 2);
  points[0] = read_typed(reader->document, required(reader, map, first, noun), VALUE_VECTOR, first);
  if (second)
    points[1] =
        read_typed(reader->document, required(reader, map, second, noun), VALUE_VECTOR, second);
  if (kind == OBJECT_PROCEDURAL && vec3_largest(vec3_subtract(points[0], points[1])) > 0)
    yaml_refuse(reader->document, map, "a box's min must not be above its max on any axis");
  SceneObject object = {kind, .count = second ? 2 : 1, .points = points, .primitives = 1};
  if (kind == OBJECT_RAY)
    object.ray_max =
        read_typed(reader->document, required(reader, map, "max", noun), VALUE_NUMBER, "max").x;
  return object;
}

static SceneObject read_contents(Reader *reader, YamlNode *node) {
  const YamlPair *pair;
  if (node->kind != YAML_MAP)
    return *read_list(reader, node, OBJECT_CUSTOM);
  if ((pair = yaml_find(node, "data")))
    return *read_list(reader, pair->value, OBJECT_CUSTOM);
  if (is_instance(node))
    return read_instance(reader, node);
  if ((pair = yaml_find(node, "strip")))
    return *read_list(reader, pair->value, OBJECT_STRIP);
  if (yaml_find(node, "point"))
    return read_vectors(reader, node, OBJECT_POINT, "a point", "point", NULL);
  if (yaml_find(node, "origin") || yaml_find(node, "direction"))
    return read_vectors(reader, node, OBJECT_RAY, "a ray", "origin", "direction");
  if (yaml_find(node, "min") || yaml_find(node, "max"))
    return read_vectors(reader, node, OBJECT_PROCEDURAL, "a box", "min", "max");
  if (node->parent)
    refuse_object(reader, node);
  return (SceneObject){OBJECT_CUSTOM};
}

/* A field that the object itself uses must be right. One that it only passes on may be a definition
 * that happens to have a field's name, and is left alone if its type does not fit. */
static void read_optionals(const Reader *reader, SceneObject *object) {
  static const Optionals none = {0};
  const YamlDocument *document = reader->document;
  Optionals own = {0};
  for (Optional field = 0; field < OPTIONAL_COUNT; field++) {
    const YamlPair *pair =
        object->node->kind == YAML_MAP ? yaml_find(object->node, optionals[field].name) : NULL;
    bool uses = optionals[field].kinds >> object->kind & 1;
    bool passes = object->kind == OBJECT_CUSTOM ||
                  (object->kind == OBJECT_INSTANCE && PASSED_BY_INSTANCE >> field & 1);
    if (uses)
      object->inherits |= 1U << field;
    if (!pair || !(uses || (passes && value_fits(document, pair->value, optionals[field].type))))
      continue;
    own.values[field] = pair->value;
    object->inherits &= ~(1U << field);
    if (uses)
      optional_value(document, &own, field, (Vec3){0});
  }
  object->own = memcmp(&own, &none, sizeof own) != 0
                    ? workspace_copy(document->space, &own, 1, sizeof own)
                    : &none;
}

static SceneObject *read_object(Reader *reader, YamlNode *use) {
  const YamlDocument *document = reader->document;
  YamlNode *node = resolve(document, use);
  if (node->kind != YAML_MAP &&
      (node->parent || (node->kind != YAML_LIST && node->kind != YAML_NULL)))
    refuse_object(reader, use);
  if (node->is_open)
    refuse_cycle(reader, use, node);
  SceneObject *object = node->kind == YAML_MAP && node->meaning
                            ? node->meaning
                            : NEW(document->space, SceneObject, 1);
  if (!object->node && reader->depth <= LIMIT_SCENE_DEPTH) {
    uint32_t ordinal = object->ordinal;
    reader->open[reader->depth++] = node;
    node->is_open = true;
    *object = read_contents(reader, node);
    node->is_open = false;
    reader->depth--;
    object->node = node, object->ordinal = ordinal, object->depth++;
    if (node->kind == YAML_MAP)
      node->meaning = object;
    read_optionals(reader, object);
    APPEND(document->space, &reader->used, object);
  }
  if (!object->node || reader->depth + object->depth > LIMIT_SCENE_DEPTH + 1)
    yaml_refuse(document, use, "objects nest deeper than the limit of %d levels",
                LIMIT_SCENE_DEPTH);
  if (object->primitives > LIMIT_PRIMITIVES)
    yaml_refuse(document, node,
                "this would expand to %llu primitives, over the limit of 50 million",
                (unsigned long long)object->primitives);
  return object;
}

static int compare_starts(const void *a, const void *b) {
  const YamlNode *first = *(const YamlNode *const *)a;
  const YamlNode *second = *(const YamlNode *const *)b;
  return first->line != second->line ? (int)(first->line - second->line)
                                     : (int)(first->column - second->column);
}

static void number_instances(const YamlDocument *document, bool inner_first) {
  ARRAY(YamlNode *) instances = {0};
  ARRAY_EACH (map, &document->maps)
    if (is_instance(*map))
      APPEND(document->space, &instances, *map);
  if (!inner_first && instances.count)
    qsort(instances.items, instances.count, sizeof(YamlNode *), compare_starts);
  for (uint32_t i = 0; i < instances.count; i++)
    instances.items[i]->meaning =
        workspace_copy(document->space, &(SceneObject){.ordinal = i}, 1, sizeof(SceneObject));
}

static void warn_of_slips(const Reader *reader, const SceneObject *object) {
  const YamlDocument *document = reader->document;
  const YamlNode *map = object->node;
  if (map->kind != YAML_MAP)
    return;
  warn_of_near_misses(document, map, reader->known, reader->reporter);
  for (Optional field = 0; field < OPTIONAL_COUNT; field++) {
    const YamlPair *pair = yaml_find(map, optionals[field].name);
    if (!pair || object->own->values[field])
      continue;
    if (object->kind == OBJECT_CUSTOM && pair->value->kind != YAML_MAP)
      warn_of_ignored(document, pair, "its value is not of that field's type", reader->reporter);
    else if (field >= SCALE && field <= TRANSLATE && object->kind != OBJECT_CUSTOM)
      warn_of_ignored(document, pair, "only an instance is transformed", reader->reporter);
  }
  Message warning;
  if (object->kind != OBJECT_CUSTOM || !map->count || yaml_find(map, "data"))
    return;
  message_at(&warning, MESSAGE_WARNING, yaml_place(document, map->line, map->column),
             "the scene is empty, since its root has no \"data\"");
  report(reader->reporter, &warning);
}

SceneObject *read_objects(const YamlDocument *document, bool numbers_inner_first,
                          const Reporter *reporter) {
  Reader reader = {document, .reporter = reporter};
  for (size_t i = 0; i < OPTIONAL_COUNT + COUNT_OF(mandatory_names); i++)
    reader.known[i] = i < OPTIONAL_COUNT ? optionals[i].name : mandatory_names[i - OPTIONAL_COUNT];
  number_instances(document, numbers_inner_first);
  SceneObject *root = read_object(&reader, document->root);
  ARRAY_EACH (object, &reader.used)
    warn_of_slips(&reader, *object);
  return root;
}
