/* From objects to nodes: each object gives one node for each set of values that it inherits. */
#include "geometry/scene/scene.h"

#include "base/limits.h"
#include "geometry/scene/camera_field.h"
#include "geometry/scene/nodes.h"
#include "geometry/scene/transform.h"

#include <assert.h>
#include <string.h>

enum {
  DEFAULT_MASK = 0xff, /* seen by every ray */
  /* With more primitives than this, the nodes are counted before any is made, so that a hierarchy
   * that is too large is refused before it fills the memory. */
  MOST_UNCOUNTED = LIMIT_SCENE_NODES / 8
};

typedef struct {
  NodeMaker maker;
  Interned known; /* nodes by NodeKey */
} Compiler;

/* The object's address, and then the number and value of each field that it inherits. All are kept
 * as doubles, so that there is no padding. */
typedef struct {
  double words[1 + 4 * OPTIONAL_COUNT];
  size_t count;
} NodeKey;

_Static_assert(sizeof(SceneObject *) <= sizeof(double), "an address must fit a word of the key");

static const Vec3 zero = {0};

static uint32_t optional_integer(const YamlDocument *document, const Optionals *fields,
                                 Optional field, uint32_t otherwise) {
  return (uint32_t)optional_value(document, fields, field, (Vec3){otherwise}).x;
}

static bool optional_flag(const YamlDocument *document, const Optionals *fields, Optional field,
                          bool otherwise) {
  return optional_value(document, fields, field, (Vec3){otherwise}).x != 0;
}

static SceneNode *node_for(Compiler *compiler, const SceneObject *object,
                           const Optionals *inherited);

static SceneNode *instance_for(Compiler *compiler, const SceneObject *object,
                               const Optionals *fields, int32_t colour) {
  const YamlDocument *document = compiler->maker.document;
  Instance *instance = NEW(document->space, Instance, 1);
  instance->id = optional_integer(document, fields, INSTANCE_ID, object->ordinal);
  instance->custom_index = optional_integer(document, fields, CUSTOM_INDEX, 0);
  instance->mask = optional_integer(document, fields, INSTANCE_MASK, DEFAULT_MASK);
  instance->sbt_record_offset = optional_integer(document, fields, SBT_RECORD_OFFSET, 0);

  Vec3 scale = optional_value(document, fields, SCALE, (Vec3){1, 1, 1});
  Vec3 degrees = optional_value(document, fields, ROTATE, zero);
  Vec3 offset = optional_value(document, fields, TRANSLATE, zero);
  instance_set_transform(instance, scale, degrees, offset, compiler->maker.options->is_compatible);

  Optionals passed = {
      {[OPAQUE] = fields->values[OPAQUE], [GEOMETRY_INDEX] = fields->values[GEOMETRY_INDEX]}};
  SceneNode *child = node_for(compiler, object->children[0], &passed);

  compiler->maker.place = object->node;
  SceneNode node = {NODE_INSTANCE, colour, .instance = instance};
  return make_instance(&compiler->maker, node, child);
}

static SceneNode *box_for(Compiler *compiler, const SceneObject *object, const Optionals *fields,
                          int32_t colour) {
  const YamlDocument *document = compiler->maker.document;
  SceneNode node = {NODE_BOX, colour};
  node.is_opaque = optional_flag(document, fields, OPAQUE, false);
  node.children = NEW(document->space, SceneNode *, object->count);
  for (size_t i = 0; i < object->count; i++)
    if (object->children[i]->primitives)
      node.children[node.count++] = node_for(compiler, object->children[i], fields);

  compiler->maker.place = object->node;
  return make_box(&compiler->maker, node);
}

static SceneNode *leaf_for(Compiler *compiler, const SceneObject *object, const Optionals *fields,
                           int32_t colour) {
  static const NodeKind kinds[] = {[OBJECT_STRIP] = NODE_STRIP,
                                   [OBJECT_POINT] = NODE_POINT,
                                   [OBJECT_RAY] = NODE_RAY,
                                   [OBJECT_PROCEDURAL] = NODE_PROCEDURAL};
  const YamlDocument *document = compiler->maker.document;
  SceneNode node = {kinds[object->kind], colour, .count = object->count, .points = object->points};
  node.is_opaque = optional_flag(document, fields, OPAQUE, node.kind == NODE_STRIP);
  node.is_headless = optional_flag(document, fields, HEADLESS, false);
  node.geometry_index = optional_integer(document, fields, GEOMETRY_INDEX, 0);
  node.primitive_index = optional_integer(document, fields, PRIMITIVE_INDEX, 0);
  node.has_own_index = fields->values[PRIMITIVE_INDEX] != NULL;

  if (node.kind == NODE_RAY) {
    double min = optional_value(document, fields, RAY_MIN, zero).x;
    Vec3 points[RAY_POINTS] = {[RAY_ORIGIN] = object->points[0],
                               [RAY_DIRECTION] = object->points[1],
                               [RAY_RANGE] = {min, object->ray_max}};
    node.count = RAY_POINTS;
    node.points = workspace_copy(document->space, points, RAY_POINTS, sizeof(Vec3));
  }

  compiler->maker.place = object->node;
  return make_leaf(&compiler->maker, node);
}

static int32_t own_colour(const YamlDocument *document, const SceneObject *object) {
  if (!object->own->values[COLOR])
    return INHERITED_COLOUR;
  Vec3 colour = optional_value(document, object->own, COLOR, zero);
  return (int)colour.x << 16 | (int)colour.y << 8 | (int)colour.z;
}

static SceneNode *new_node(Compiler *compiler, const SceneObject *object, const Optionals *fields) {
  int32_t colour = own_colour(compiler->maker.document, object);
  switch (object->kind) {
  case OBJECT_CUSTOM:
    return box_for(compiler, object, fields, colour);
  case OBJECT_INSTANCE:
    return instance_for(compiler, object, fields, colour);
  default:
    return leaf_for(compiler, object, fields, colour);
  }
}

/* To inherit such a value is the same as to inherit none, and so gives the same node. */
static bool is_default(const SceneObject *object, Optional field, Vec3 value) {
  if (field == GEOMETRY_INDEX)
    return value.x == 0;
  return field == OPAQUE && object->kind == OBJECT_STRIP && value.x != 0;
}

static void add_to_key(NodeKey *key, Optional field, Vec3 value) {
  key->words[key->count++] = field;
  key->words[key->count++] = value.x;
  key->words[key->count++] = value.y;
  key->words[key->count++] = value.z;
}

static SceneNode *node_for(Compiler *compiler, const SceneObject *object,
                           const Optionals *inherited) {
  const YamlDocument *document = compiler->maker.document;
  Optionals fields = *object->own;
  NodeKey key = {.count = 1};
  memcpy(key.words, &object, sizeof(SceneObject *));

  /* Colour is left out, since it is inherited when the nodes are walked. */
  for (Optional field = COLOR + 1; field < OPTIONAL_COUNT; field++) {
    if (!(object->inherits >> field & 1) || !inherited->values[field])
      continue;
    fields.values[field] = inherited->values[field];
    Vec3 value = optional_value(document, &fields, field, zero);
    if (!is_default(object, field, value))
      add_to_key(&key, field, value);
  }

  void **known = intern(document->space, &compiler->known, key.words, key.count * sizeof(double));
  if (!*known)
    *known = new_node(compiler, object, &fields);
  return *known;
}

static const SceneObject *deepest_instance(const SceneObject *object) {
  assert(object->instance_depth > 0);

  while (object->kind != OBJECT_INSTANCE || object->instance_depth > 1) {
    int depth_below = object->instance_depth - (object->kind == OBJECT_INSTANCE);
    SceneObject *const *child = object->children;
    while ((*child)->instance_depth < depth_below)
      child++;
    object = *child;
  }
  return object;
}

static void check_levels(const YamlDocument *document, const SceneObject *root, int most_levels) {
  if (most_levels && root->instance_depth >= most_levels)
    yaml_refuse(document, deepest_instance(root)->node,
                "this instance makes %d levels of instancing, but only %d %s allowed",
                root->instance_depth + 1, most_levels, most_levels == 1 ? "is" : "are");
}

static void check_node_count(const YamlDocument *document, const SceneObject *root,
                             const SceneOptions *options) {
  SceneNode stand_in = {0};
  Compiler counter = {{document, options, .stand_in = &stand_in}};
  node_for(&counter, root, &(Optionals){0});
}

static bool build(Scene *scene, const YamlDocument *document, const SceneOptions *options) {
  if (setjmp(scene->space.escape))
    return false;

  const SceneObject *root = read_objects(document, options->is_compatible, options->reporter);
  scene->camera = read_camera(document, options->reporter);
  scene->primitives = root->primitives;
  check_levels(document, root, options->most_levels);
  if (!root->primitives)
    return true;
  if (root->primitives > MOST_UNCOUNTED)
    check_node_count(document, root, options);

  Compiler compiler = {{document, options}};
  scene->root = node_for(&compiler, root, &(Optionals){0});
  if (options->boxes_root)
    scene->root = box_around(&compiler.maker, scene->root);
  number_primitives(&compiler.maker);
  return true;
}

bool scene_compile(Scene *scene, const Text *text, const SceneOptions *options, Error *error) {
  assert(options->most_levels >= 0);
  assert(options->box_size == 0 || options->box_size >= 2);

  *scene = (Scene){0};
  YamlDocument document = {&scene->space, text, error};
  bool ok = yaml_parse(&document);
  if (ok)
    ok = build(scene, &document, options);

  /* The workspace jumps without filling in the error. */
  if (!ok && scene->space.is_too_large)
    return fail(error, text->path, "out of memory");
  return ok;
}

void scene_free(Scene *scene) {
  arena_free(&scene->space.arena);
}
