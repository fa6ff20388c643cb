/* From objects to nodes: inheritance, transforms and the camera. */
#include "base/limits.h"
#include "geometry/scene/field_warnings.h"
#include "geometry/scene/nodes.h"

#include <string.h>

typedef struct {
  NodeMaker maker;
  Interned known; /* nodes by object and by the values that it inherits */
} Compiler;

static const Vec3 zero = {0};

/* Whole quarter turns are exact, as an author expects; scene-builder's are not. */
static Matrix rotation(int axis, double degrees, bool is_exact) {
  double sine = sin(degrees * (M_PI / 180));
  double cosine = cos(degrees * (M_PI / 180));
  if (is_exact && fmod(degrees, 90) == 0) {
    double angle = fmod(degrees, 360) * (M_PI / 180);
    sine = round(sin(angle)), cosine = round(cos(angle));
  }
  Matrix matrix = matrix_identity();
  int a = (axis + 1) % 3;
  int b = (axis + 2) % 3;
  matrix.rows[a][a] = matrix.rows[b][b] = cosine;
  matrix.rows[b][a] = sine, matrix.rows[a][b] = -sine;
  return matrix;
}

static Matrix scaling(Vec3 by) {
  return matrix_from_axes((Vec3){by.x}, (Vec3){0, by.y}, (Vec3){0, 0, by.z}, zero);
}
static Matrix translation(Vec3 by) {
  return matrix_from_axes((Vec3){1}, (Vec3){0, 1}, (Vec3){0, 0, 1}, by);
}

static void then(Instance *instance, Matrix step, Matrix undo) {
  instance->to_world = matrix_multiply(&step, &instance->to_world);
  instance->to_object = matrix_multiply(&instance->to_object, &undo);
}

/* scene-builder turns first, the other way and in the other order, and then scales. */
static void set_transform(Instance *instance, Vec3 scale, Vec3 degrees, Vec3 offset,
                          bool is_compatible) {
  const double angles[3] = {degrees.x, degrees.y, degrees.z};
  Vec3 inverse_scale = {1 / scale.x, 1 / scale.y, 1 / scale.z};
  instance->to_world = instance->to_object = matrix_identity();
  if (!is_compatible)
    then(instance, scaling(scale), scaling(inverse_scale));
  for (int i = 0; i < 3; i++) {
    int axis = is_compatible ? 2 - i : i;
    double angle = is_compatible ? -angles[axis] : angles[axis];
    then(instance, rotation(axis, angle, !is_compatible), rotation(axis, -angle, !is_compatible));
  }
  if (is_compatible)
    then(instance, scaling(scale), scaling(inverse_scale));
  then(instance, translation(offset), translation(vec3_scale(offset, -1)));
}

static SceneNode *node_for(Compiler *compiler, const SceneObject *object,
                           const Optionals *inherited);

static SceneNode *instance_for(Compiler *compiler, const SceneObject *object,
                               const Optionals *fields, SceneNode node) {
  const YamlDocument *document = compiler->maker.document;
  Instance *instance = NEW(document->space, Instance, 1);
  *instance = (Instance){
      .id = (uint32_t)optional_value(document, fields, INSTANCE_ID, (Vec3){object->ordinal}).x,
      .custom_index = (uint32_t)optional_value(document, fields, CUSTOM_INDEX, zero).x,
      .mask = (uint32_t)optional_value(document, fields, INSTANCE_MASK, (Vec3){255}).x,
      .sbt_record_offset = (uint32_t)optional_value(document, fields, SBT_RECORD_OFFSET, zero).x};
  set_transform(instance, optional_value(document, fields, SCALE, (Vec3){1, 1, 1}),
                optional_value(document, fields, ROTATE, zero),
                optional_value(document, fields, TRANSLATE, zero),
                compiler->maker.options->is_compatible);
  Optionals passed = {
      {[OPAQUE] = fields->values[OPAQUE], [GEOMETRY_INDEX] = fields->values[GEOMETRY_INDEX]}};
  SceneNode *child = node_for(compiler, object->children[0], &passed);
  node.kind = NODE_INSTANCE, node.instance = instance;
  compiler->maker.place = object->node;
  return make_instance(&compiler->maker, node, child);
}

static SceneNode *box_for(Compiler *compiler, const SceneObject *object, const Optionals *fields,
                          SceneNode node) {
  const YamlDocument *document = compiler->maker.document;
  node.is_opaque = optional_value(document, fields, OPAQUE, zero).x != 0;
  node.children = NEW(document->space, SceneNode *, object->count);
  for (size_t i = 0; i < object->count; i++)
    if (object->children[i]->primitives)
      node.children[node.count++] = node_for(compiler, object->children[i], fields);
  compiler->maker.place = object->node;
  return make_box(&compiler->maker, node);
}

static SceneNode *leaf_for(Compiler *compiler, const SceneObject *object, const Optionals *fields,
                           SceneNode node) {
  static const NodeKind kinds[] = {[OBJECT_STRIP] = NODE_STRIP,
                                   [OBJECT_POINT] = NODE_POINT,
                                   [OBJECT_RAY] = NODE_RAY,
                                   [OBJECT_PROCEDURAL] = NODE_PROCEDURAL};
  const YamlDocument *document = compiler->maker.document;
  node.kind = kinds[object->kind], node.points = object->points, node.count = object->count;
  node.is_opaque = optional_value(document, fields, OPAQUE, (Vec3){node.kind == NODE_STRIP}).x != 0;
  node.is_headless = optional_value(document, fields, HEADLESS, zero).x != 0;
  node.geometry_index = (uint32_t)optional_value(document, fields, GEOMETRY_INDEX, zero).x;
  node.primitive_index = (uint32_t)optional_value(document, fields, PRIMITIVE_INDEX, zero).x;
  node.has_own_index = fields->values[PRIMITIVE_INDEX] != NULL;
  if (node.kind == NODE_RAY) {
    Vec3 points[3] = {object->points[0],
                      object->points[1],
                      {optional_value(document, fields, RAY_MIN, zero).x, object->ray_max}};
    node.points = workspace_copy(document->space, points, node.count = 3, sizeof(Vec3));
  }
  compiler->maker.place = object->node;
  return make_leaf(&compiler->maker, node);
}

static int32_t own_colour(const YamlDocument *document, const SceneObject *object) {
  Vec3 colour = optional_value(document, object->own, COLOR, zero);
  return object->own->values[COLOR] ? (int)colour.x << 16 | (int)colour.y << 8 | (int)colour.z
                                    : INHERITED_COLOUR;
}

static SceneNode *node_for(Compiler *compiler, const SceneObject *object,
                           const Optionals *inherited) {
  const YamlDocument *document = compiler->maker.document;
  Optionals fields = *object->own;
  /* The key is the object, and then the number and value of each field that it takes. */
  double key[1 + 4 * OPTIONAL_COUNT] = {0};
  double *end = key + 1;
  memcpy(key, &object, sizeof(SceneObject *));
  for (Optional field = OPAQUE; field < OPTIONAL_COUNT; field++) {
    if (!(object->inherits >> field & 1) || !inherited->values[field])
      continue;
    fields.values[field] = inherited->values[field];
    Vec3 value = optional_value(document, &fields, field, zero);
    bool is_default = (field == GEOMETRY_INDEX && value.x == 0) ||
                      (field == OPAQUE && object->kind == OBJECT_STRIP && value.x != 0);
    if (!is_default)
      *end++ = field, *end++ = value.x, *end++ = value.y, *end++ = value.z;
  }
  void **known = intern(document->space, &compiler->known, key, (size_t)(end - key) * sizeof *key);
  if (!*known)
    *known = (object->kind == OBJECT_CUSTOM     ? box_for
              : object->kind == OBJECT_INSTANCE ? instance_for
                                                : leaf_for)(
        compiler, object, &fields, (SceneNode){.colour = own_colour(document, object)});
  return *known;
}

static Camera read_camera(const YamlDocument *document, const Reporter *reporter) {
  static const char *const names[] = {"eye", "target", "up", "fov"};
  Vec3 values[4] = {[2] = {0, 1, 0}, [3] = {40}};
  const YamlPair *given[4] = {0};
  const YamlPair *field =
      document->root->kind == YAML_MAP ? yaml_find(document->root, "camera") : NULL;
  /* A definition may have this name too. */
  const YamlNode *map = field && !field->is_referenced ? resolve(document, field->value) : NULL;
  if (map && map->kind != YAML_MAP)
    yaml_refuse(document, field->value, "camera must be a mapping of eye, target, up and fov");
  for (int i = 0; map && i < 4; i++)
    if ((given[i] = yaml_find(map, names[i])))
      values[i] =
          read_typed(document, given[i]->value, i < 3 ? VALUE_VECTOR : VALUE_NUMBER, names[i]);
  if (given[3] && !(values[3].x > 0 && values[3].x < 180))
    yaml_refuse(document, given[3]->value, "fov must be between 0 and 180 degrees");
  Matrix view;
  if (given[0] && given[1] && !matrix_look_at(values[0], values[1], values[2], &view) &&
      (given[2] || !vec3_length(vec3_subtract(values[0], values[1]))))
    yaml_refuse(document, map,
                "the camera's eye must differ from its target, and up must not lie along the line "
                "between them");
  for (uint32_t i = 0; map && i < map->count; i++) {
    const YamlPair *pair = &map->pairs[i];
    if (pair != given[0] && pair != given[1] && pair != given[2] && pair != given[3])
      warn_of_ignored(document, pair, "a camera has eye, target, up and fov", reporter);
  }
  return (Camera){given[0] != NULL, given[1] != NULL, values[0], values[1], values[2], values[3].x};
}

static const SceneObject *deepest_instance(const SceneObject *object) {
  while (object->kind != OBJECT_INSTANCE || object->instance_depth > 1) {
    SceneObject *const *child = object->children;
    while ((*child)->instance_depth < object->instance_depth - (object->kind == OBJECT_INSTANCE))
      child++;
    object = *child;
  }
  return object;
}

static bool build(Scene *scene, const YamlDocument *document, const SceneOptions *options) {
  if (setjmp(scene->space.escape))
    return false;
  const SceneObject *root = read_objects(document, options->is_compatible, options->reporter);
  scene->camera = read_camera(document, options->reporter);
  scene->primitives = root->primitives;
  if (options->most_levels && root->instance_depth >= options->most_levels)
    yaml_refuse(document, deepest_instance(root)->node,
                "this instance makes %d levels of instancing, but only %d %s allowed",
                root->instance_depth + 1, options->most_levels,
                options->most_levels == 1 ? "is" : "are");
  if (!root->primitives)
    return true;
  /* So that a hierarchy that is too large is refused before it fills the memory. */
  if (root->primitives > LIMIT_SCENE_NODES / 8)
    node_for(&(Compiler){{document, options, .stand_in = &(SceneNode){0}}}, root, &(Optionals){0});
  Compiler compiler = {{document, options}};
  scene->root = node_for(&compiler, root, &(Optionals){0});
  if (options->boxes_root)
    scene->root = box_around(&compiler.maker, scene->root);
  number_primitives(&compiler.maker);
  return true;
}

bool scene_compile(Scene *scene, const Text *text, const SceneOptions *options, Error *error) {
  *scene = (Scene){0};
  YamlDocument document = {&scene->space, text, error};
  if (yaml_parse(&document) && build(scene, &document, options))
    return true;
  return scene->space.is_too_large ? fail(error, text->path, "out of memory") : false;
}

void scene_free(Scene *scene) {
  arena_free(&scene->space.arena);
}
