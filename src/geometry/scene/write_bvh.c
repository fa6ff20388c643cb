/* The JSON that SPIRV-Interpreter reads. It wants exactly these keys, in this order. */
#include "geometry/scene/outputs.h"

#include "base/number_text.h"
#include "base/text_output.h"

#include <assert.h>
#include <stdlib.h>

enum { BVH_KINDS = NODE_PROCEDURAL + 1 };

/* The reader takes plain digits as an integer of 32 bits, so from here on a number gets an
 * exponent. */
static const double PLAIN_DIGITS_LIMIT = 1e9;

/* A node is in one of these exactly when its `number` is set, which is then its place, from 1. */
typedef struct {
  ARRAY(SceneNode *) by_kind[BVH_KINDS];
} Lists;

/* False if memory runs out. */
static bool collect(Lists *lists, SceneNode *node) {
  if (node->number || !node->is_solid)
    return true;
  assert((int)node->kind < BVH_KINDS);

  if (!array_push(&lists->by_kind[node->kind], node))
    return false;
  node->number = (uint32_t)lists->by_kind[node->kind].count;

  if (!node->children)
    return true;
  for (size_t i = 0; i < node->count; i++)
    if (!collect(lists, node->children[i]))
      return false;
  return true;
}

static void free_lists(Lists *lists) {
  for (int kind = 0; kind < BVH_KINDS; kind++) {
    ARRAY_EACH (node, &lists->by_kind[kind])
      (*node)->number = 0;
    free(lists->by_kind[kind].items);
  }
}

static NumberText coordinate(double value) {
  return fabs(value) < PLAIN_DIGITS_LIMIT ? number_text(value) : exponent_text(value);
}

static void put_vector(Printer *printer, const char *before, Vec3 vector, const char *after) {
  print_to(printer, "%s[ %s, %s, %s ]%s\n", before, coordinate(vector.x).text,
           coordinate(vector.y).text, coordinate(vector.z).text, after);
}

static void put_reference(Printer *printer, const char *before, const SceneNode *node,
                          const char *after) {
  assert(node->number > 0);
  print_to(printer, "%s[ %d, %u ]%s", before, node->kind, node->number - 1, after);
}

static void put_bounds(Printer *printer, const SceneNode *node) {
  put_vector(printer, "\t\t\t\"min_bounds\" : ", node->bounds.low, ",");
  put_vector(printer, "\t\t\t\"max_bounds\" : ", node->bounds.high, ",");
}

static void put_box(TextOutput *out, const SceneNode *box) {
  put_bounds(&out->printer, box);

  print_to(&out->printer, "\t\t\t\"child_nodes\" : [");
  const char *before = "\n\t\t\t\t";
  for (size_t i = 0; i < box->count; i++) {
    if (!text_output_drain(out))
      break;
    if (!box->children[i]->is_solid)
      continue;
    put_reference(&out->printer, before, box->children[i], "");
    before = ",\n\t\t\t\t";
  }
  print_to(&out->printer, "\n\t\t\t]\n");
}

static void put_instance(TextOutput *out, const SceneNode *node) {
  const Instance *instance = node->instance;
  const double(*rows)[4] = instance->to_object.rows;
  print_to(&out->printer, "\t\t\t\"world_to_obj\" : [\n");
  for (int i = 0; i < 4; i++) {
    Vec3 column = {rows[0][i], rows[1][i], rows[2][i]};
    put_vector(&out->printer, "\t\t\t\t", column, i < 3 ? "," : "");
  }

  put_reference(&out->printer, "\t\t\t],\n\t\t\t\"child_node\" : ", node->children[0], ",\n");
  print_to(&out->printer,
           "\t\t\t\"id\" : %u,\n"
           "\t\t\t\"custom_index\" : %u,\n"
           "\t\t\t\"mask\" : %u,\n"
           "\t\t\t\"sbt_record_offset\" : %u\n",
           instance->id, instance->custom_index, instance->mask, instance->sbt_record_offset);
}

static void put_triangle(TextOutput *out, const SceneNode *node) {
  assert(node->count == 3);
  print_to(&out->printer,
           "\t\t\t\"geometry_index\" : %u,\n"
           "\t\t\t\"primitive_index\" : %u,\n"
           "\t\t\t\"opaque\" : %s,\n"
           "\t\t\t\"vertices\" : [\n",
           node->geometry_index, node->primitive_index, node->is_opaque ? "true" : "false");

  Vec3 corners[3];
  strip_triangle(node, 0, corners);
  for (int i = 0; i < 3; i++)
    put_vector(&out->printer, "\t\t\t\t", corners[i], i < 2 ? "," : "\n\t\t\t]");
}

static void put_procedural(TextOutput *out, const SceneNode *node) {
  put_bounds(&out->printer, node);
  print_to(&out->printer,
           "\t\t\t\"opaque\" : %s,\n"
           "\t\t\t\"geometry_index\" : %u,\n"
           "\t\t\t\"primitive_index\" : %u\n",
           node->is_opaque ? "true" : "false", node->geometry_index, node->primitive_index);
}

static void put_list(TextOutput *out, const Lists *lists, NodeKind kind) {
  static const struct {
    const char *name;
    void (*put)(TextOutput *, const SceneNode *);
  } kinds[BVH_KINDS] = {[NODE_BOX] = {"box", put_box},
                        [NODE_INSTANCE] = {"instance", put_instance},
                        [NODE_STRIP] = {"triangle", put_triangle},
                        [NODE_PROCEDURAL] = {"procedural", put_procedural}};

  print_to(&out->printer, ",\n\t\"%s_nodes\" : [", kinds[kind].name);
  for (size_t i = 0; i < lists->by_kind[kind].count; i++) {
    if (!text_output_drain(out))
      break;
    print_to(&out->printer, "%s\n\t\t{\n", i ? "," : "");
    kinds[kind].put(out, lists->by_kind[kind].items[i]);
    print_to(&out->printer, "\t\t}");
  }
  print_to(&out->printer, "\n\t]");
}

static bool save_lists(const Lists *lists, const SceneNode *root, const char *path, Error *error) {
  TextOutput out;
  bool ok = text_output_open(&out, path, error);
  if (ok) {
    put_reference(&out.printer, "{\n\t\"tlas\" : ", root, "");
    for (int kind = 0; kind < BVH_KINDS; kind++)
      put_list(&out, lists, (NodeKind)kind);
    print_to(&out.printer, "\n}\n");
  }
  return text_output_finish(&out, ok);
}

bool scene_save_bvh(const Scene *scene, const char *source, const char *path, Error *error) {
  if (!scene->root || !scene->root->is_solid)
    return fail(error, source,
                "the scene has no geometry, and a BVH needs at least one strip or procedural box");

  Lists lists = {0};
  bool ok;
  if (collect(&lists, scene->root))
    ok = save_lists(&lists, scene->root, path, error);
  else
    ok = fail_memory(error);
  free_lists(&lists);
  return ok;
}
