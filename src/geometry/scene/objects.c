/* Descends the YAML tree, and keeps each object with its node so that it is read only once. */
#include "geometry/scene/objects.h"

#include "base/limits.h"
#include "geometry/scene/field_warnings.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static const char *const mandatory_names[] = {"data",   "instance",  "strip", "point",
                                              "origin", "direction", "max",   "camera"};

typedef struct {
  const YamlDocument *document;
  const YamlNode *open[LIMIT_SCENE_DEPTH + 1]; /* the objects being read, outermost first */
  int depth;                                   /* how many of them there are */
  ARRAY(const SceneObject *) used;
  const char *known[OPTIONAL_COUNT + COUNT_OF(mandatory_names) + 1]; /* all fields, then NULL */
  const Reporter *reporter;
} Reader;

static bool is_instance(const YamlNode *map) {
  return yaml_find(map, "instance") && !yaml_find(map, "data");
}

static _Noreturn void refuse_object(const Reader *reader, const YamlNode *node) {
  warn_of_near_misses(reader->document, node, reader->known, reader->reporter);
  yaml_complain(reader->document, node, "this is not an object");
  message_hint(reader->document->error,
               "an object is a mapping with data, instance, strip or point; with origin, direction "
               "and max; or with min and max");
  yaml_stop(reader->document);
}

static void append_object(Error *error, const char *before, const YamlNode *object) {
  const char *name = name_of(object);
  if (name)
    message_append(error, "%s%s", before, name);
  else
    message_append(error, "%sthe object on line %u", before, object->line + 1);
}

static _Noreturn void refuse_cycle(const Reader *reader, const YamlNode *use,
                                   const YamlNode *object) {
  int first = 0;
  while (reader->open[first] != object)
    first++;
  assert(first < reader->depth);

  Error *error = reader->document->error;
  yaml_complain(reader->document, use, "a cycle of objects: ");
  for (int i = first; i < reader->depth; i++)
    append_object(error, i > first ? " -> " : "", reader->open[i]);
  append_object(error, " -> ", object);
  yaml_stop(reader->document);
}

/* `noun` is what messages call the object. */
static Vec3 read_mandatory(const Reader *reader, const YamlNode *map, const char *noun,
                           const char *field, ValueType type) {
  const YamlPair *pair = yaml_find(map, field);
  if (!pair) {
    warn_of_near_misses(reader->document, map, reader->known, reader->reporter);
    yaml_refuse(reader->document, map, "%s needs the field \"%s\"", noun, field);
  }
  return read_typed(reader->document, pair->value, type, field);
}

static SceneObject *read_object(Reader *reader, YamlNode *use);

/* A list may be shared by many objects, so what is made of it is kept with it. */
static const SceneObject *kept_contents(const YamlNode *list, ObjectKind kind) {
  const SceneObject *contents = list->meaning;
  return contents && contents->kind == kind ? contents : NULL;
}

/* strip: [vector, vector, vector, ...] */
static const SceneObject *read_strip(const Reader *reader, YamlNode *use) {
  const YamlDocument *document = reader->document;
  YamlNode *list = resolve(document, use);
  if (list->kind != YAML_LIST)
    yaml_refuse(document, use, "strip must be a list of vertices");
  const SceneObject *kept = kept_contents(list, OBJECT_STRIP);
  if (kept)
    return kept;
  if (list->count < 3)
    yaml_refuse(document, use, "a strip needs at least three vertices, but this has %u",
                list->count);

  SceneObject *contents = NEW(document->space, SceneObject, 1);
  Vec3 *points = NEW(document->space, Vec3, list->count);
  for (uint32_t i = 0; i < list->count; i++)
    points[i] = read_typed(document, list->items[i], VALUE_VECTOR, "a vertex");
  *contents = (SceneObject){OBJECT_STRIP, .count = list->count, .points = points,
                            .primitives = list->count - 2};

  list->meaning = contents;
  return contents;
}

/* data: [object, ...] | null */
static const SceneObject *read_data(Reader *reader, YamlNode *use) {
  const YamlDocument *document = reader->document;
  YamlNode *list = resolve(document, use);
  if (list->kind != YAML_LIST && list->kind != YAML_NULL)
    yaml_refuse(document, use, "data must be a list of objects");
  const SceneObject *kept = kept_contents(list, OBJECT_CUSTOM);
  if (kept)
    return kept;

  SceneObject *contents = NEW(document->space, SceneObject, 1);
  *contents = (SceneObject){OBJECT_CUSTOM, .count = list->count,
                            .children = NEW(document->space, SceneObject *, list->count)};
  for (uint32_t i = 0; i < list->count; i++) {
    SceneObject *child = read_object(reader, list->items[i]);
    contents->children[i] = child;
    contents->inherits |= child->inherits;
    contents->primitives += child->primitives;
    contents->depth = MAX(contents->depth, child->depth);
    contents->instance_depth = MAX(contents->instance_depth, child->instance_depth);
  }

  list->meaning = contents;
  return contents;
}

/* instance: object */
static SceneObject read_instance(Reader *reader, const YamlNode *map) {
  SceneObject **children = NEW(reader->document->space, SceneObject *, 1);
  SceneObject *child = read_object(reader, yaml_find(map, "instance")->value);
  children[0] = child;
  return (SceneObject){OBJECT_INSTANCE,
                       child->inherits & PASSED_BY_INSTANCE,
                       .count = 1,
                       .children = children,
                       .depth = child->depth,
                       .instance_depth = child->instance_depth + 1,
                       .primitives = child->primitives};
}

/* point: vector */
static SceneObject read_point(const Reader *reader, const YamlNode *map) {
  Vec3 *point = NEW(reader->document->space, Vec3, 1);
  *point = read_mandatory(reader, map, "a point", "point", VALUE_VECTOR);
  return (SceneObject){OBJECT_POINT, .count = 1, .points = point, .primitives = 1};
}

/* origin: vector, direction: vector, max: number */
static SceneObject read_ray(const Reader *reader, const YamlNode *map) {
  Vec3 *points = NEW(reader->document->space, Vec3, 2);
  points[0] = read_mandatory(reader, map, "a ray", "origin", VALUE_VECTOR);
  points[1] = read_mandatory(reader, map, "a ray", "direction", VALUE_VECTOR);
  double max = read_mandatory(reader, map, "a ray", "max", VALUE_NUMBER).x;
  return (SceneObject){OBJECT_RAY, .count = 2, .points = points, .ray_max = max, .primitives = 1};
}

/* min: vector, max: vector */
static SceneObject read_procedural(const Reader *reader, const YamlNode *map) {
  Vec3 *points = NEW(reader->document->space, Vec3, 2);
  points[0] = read_mandatory(reader, map, "a box", "min", VALUE_VECTOR);
  points[1] = read_mandatory(reader, map, "a box", "max", VALUE_VECTOR);
  if (vec3_largest(vec3_subtract(points[0], points[1])) > 0)
    yaml_refuse(reader->document, map, "a box's min must not be above its max on any axis");
  return (SceneObject){OBJECT_PROCEDURAL, .count = 2, .points = points, .primitives = 1};
}

/* The fields that an object has decide its kind. */
static SceneObject read_contents(Reader *reader, YamlNode *node) {
  if (node->kind != YAML_MAP)
    return *read_data(reader, node);

  const YamlPair *data = yaml_find(node, "data");
  if (data)
    return *read_data(reader, data->value);
  if (is_instance(node))
    return read_instance(reader, node);
  const YamlPair *strip = yaml_find(node, "strip");
  if (strip)
    return *read_strip(reader, strip->value);
  if (yaml_find(node, "point"))
    return read_point(reader, node);
  if (yaml_find(node, "origin") || yaml_find(node, "direction"))
    return read_ray(reader, node);
  if (yaml_find(node, "min") || yaml_find(node, "max"))
    return read_procedural(reader, node);

  /* Only the root may hold nothing but definitions. */
  if (node->parent)
    refuse_object(reader, node);
  return (SceneObject){OBJECT_CUSTOM};
}

/* A field that the object itself uses must be right. One that it only passes on may be a definition
 * that happens to have a field's name, and is left alone if its type does not fit. */
static bool sets_optional(const YamlDocument *document, ObjectKind kind, Optional field,
                          YamlNode *value) {
  if (optional_is_used_by(field, kind)) {
    read_typed(document, value, optional_type(field), optional_name(field));
    return true;
  }
  if (!optional_is_passed_by(field, kind))
    return false;
  return value_fits(document, value, optional_type(field));
}

static void read_optionals(const YamlDocument *document, SceneObject *object) {
  static const Optionals none = {0};
  Optionals own = {0};
  bool sets_any = false;
  for (Optional field = 0; field < OPTIONAL_COUNT; field++) {
    const YamlPair *pair = yaml_find(object->node, optional_name(field));
    if (pair && sets_optional(document, object->kind, field, pair->value)) {
      own.values[field] = pair->value;
      object->inherits &= ~(1U << field);
      sets_any = true;
    } else if (optional_is_used_by(field, object->kind)) {
      object->inherits |= 1U << field;
    }
  }

  object->own = sets_any ? workspace_copy(document->space, &own, 1, sizeof own) : &none;
}

/* Until now the object holds at most its ordinal. */
static void fill_object(Reader *reader, SceneObject *object, YamlNode *node) {
  assert(reader->depth < (int)COUNT_OF(reader->open));

  reader->open[reader->depth++] = node;
  node->is_open = true;
  SceneObject contents = read_contents(reader, node);
  node->is_open = false;
  reader->depth--;

  contents.node = node;
  contents.ordinal = object->ordinal;
  contents.depth++;
  *object = contents;
  if (node->kind == YAML_MAP)
    node->meaning = object;

  read_optionals(reader->document, object);
  APPEND(reader->document->space, &reader->used, object);
}

/* The root may be the bare value of its data. */
static bool may_be_object(const YamlNode *node) {
  bool is_data = node->kind == YAML_LIST || node->kind == YAML_NULL;
  return node->kind == YAML_MAP || (is_data && !node->parent);
}

static SceneObject *read_object(Reader *reader, YamlNode *use) {
  const YamlDocument *document = reader->document;
  YamlNode *node = resolve(document, use);
  if (!may_be_object(node))
    refuse_object(reader, use);
  if (node->is_open)
    refuse_cycle(reader, use, node);

  SceneObject *object = node->kind == YAML_MAP ? node->meaning : NULL;
  if (!object)
    object = NEW(document->space, SceneObject, 1);
  if (!object->node && reader->depth <= LIMIT_SCENE_DEPTH)
    fill_object(reader, object, node);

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
  if (first->line != second->line)
    return (int)(first->line - second->line);
  return (int)(first->column - second->column);
}

/* Every instance that is written counts, whether it is used or not. */
static void number_instances(const YamlDocument *document, bool inner_first) {
  ARRAY(YamlNode *) instances = {0};
  ARRAY_EACH (map, &document->maps)
    if (is_instance(*map))
      APPEND(document->space, &instances, *map);
  if (!inner_first && instances.count)
    qsort(instances.items, instances.count, sizeof(YamlNode *), compare_starts);

  for (uint32_t i = 0; i < instances.count; i++) {
    SceneObject *object = NEW(document->space, SceneObject, 1);
    object->ordinal = i;
    instances.items[i]->meaning = object;
  }
}

static void warn_of_unused_optionals(const Reader *reader, const SceneObject *object) {
  const YamlDocument *document = reader->document;
  for (Optional field = 0; field < OPTIONAL_COUNT; field++) {
    const YamlPair *pair = yaml_find(object->node, optional_name(field));
    if (!pair || object->own->values[field])
      continue;

    bool is_transform = field == SCALE || field == ROTATE || field == TRANSLATE;
    if (object->kind == OBJECT_CUSTOM && pair->value->kind != YAML_MAP)
      warn_of_ignored(document, pair, "its value is not of that field's type", reader->reporter);
    else if (object->kind != OBJECT_CUSTOM && is_transform)
      warn_of_ignored(document, pair, "only an instance is transformed", reader->reporter);
  }
}

static void warn_of_likely_mistakes(const Reader *reader, const SceneObject *object) {
  const YamlDocument *document = reader->document;
  const YamlNode *map = object->node;
  if (map->kind != YAML_MAP)
    return;

  warn_of_near_misses(document, map, reader->known, reader->reporter);
  warn_of_unused_optionals(reader, object);

  if (object->kind == OBJECT_CUSTOM && map->count && !yaml_find(map, "data")) {
    Message warning;
    message_at(&warning, MESSAGE_WARNING, yaml_place(document, map->line, map->column),
               "the scene is empty, since its root has no \"data\"");
    report(reader->reporter, &warning);
  }
}

SceneObject *read_objects(const YamlDocument *document, bool numbers_inner_first,
                          const Reporter *reporter) {
  Reader reader = {document, .reporter = reporter};
  for (Optional field = 0; field < OPTIONAL_COUNT; field++)
    reader.known[field] = optional_name(field);
  memcpy(reader.known + OPTIONAL_COUNT, mandatory_names, sizeof mandatory_names);

  number_instances(document, numbers_inner_first);
  SceneObject *root = read_object(&reader, document->root);

  /* Only now is it known which fields are definitions that something refers to. */
  ARRAY_EACH (object, &reader.used)
    warn_of_likely_mistakes(&reader, *object);
  return root;
}
