/* The JSON that SPIRV-Interpreter reads. It wants exactly these keys, in this order. */
#include "geometry/scene/outputs.h"

#include "base/number_text.h"
#include "base/text_output.h"

#include <stdlib.h>

typedef struct {
  ARRAY(SceneNode *) by_kind[NODE_PROCEDURAL + 1];
  bool is_out_of_memory;
} Lists;

static void collect(Lists *lists, SceneNode *node) {
  if (node->number || !node->is_solid)
    return;
  lists->is_out_of_memory |= !array_push(&lists->by_kind[node->kind], node);
  node->number = (uint32_t)lists->by_kind[node->kind].count + lists->is_out_of_memory;
  for (size_t i = 0; node->children && i < node->count; i++)
    collect(lists, node->children[i]);
}

/* The reader takes plain digits as an integer of 32 bits. */
static NumberText coordinate(double value) {
  return fabs(value) < 1e9 ? number_text(value) : exponent_text(value);
}

static void put_vector(Printer *printer, const char *before, Vec3 v, const char *after) {
  print_to(printer, "%s[ %s, %s, %s ]%s\n", before, coordinate(v.x).text, coordinate(v.y).text,
           coordinate(v.z).text, after);
}

static void put_reference(Printer *printer, const char *before, const SceneNode *node,
                          const char *after) {
  print_to(printer, "%s[ %d, %u ]%s", before, node->kind, node->number - 1, after);
}

static void put_bounds(Printer *printer, const SceneNode *node) {
  put_vector(printer, "\t\t\t\"min_bounds\" : ", node->bounds.low, ",");
  put_vector(printer, "\t\t\t\"max_bounds\" : ", node->bounds.high, ",");
}

static void put_box(TextOutput *out, const SceneNode *box) {
  put_bounds(&out->printer, box);
  print_to(&out->printer, "\t\t\t\"child_nodes\" : [");
  for (size_t i = 0, written = 0; i < box->count && text_output_drain(out); i++)
    if (box->children[i]->is_solid)
      put_reference(&out->printer, written++ ? ",\n\t\t\t\t" : "\n\t\t\t\t", box->children[i], "");
  print_to(&out->printer, "\n\t\t\t]\n");
}

static void put_instance(TextOutput *out, const SceneNode *node) {
  const Instance *instance = node->instance;
  const double(*rows)[4] = instance->to_object.rows;
  print_to(&out->printer, "\t\t\t\"world_to_obj\" : [\n");
  for (int column = 0; column < 4; column++)
    put_vector(&out->printer, "\t\t\t\t", (Vec3){rows[0][column], rows[1][column], rows[2][column]},
               column < 3 ? "," : "");
  put_reference(&out->printer, "\t\t\t],\n\t\t\t\"child_node\" : ", node->children[0], ",\n");
  print_to(&out->printer,
           "\t\t\t\"id\" : %u,\n\t\t\t\"custom_index\" : %u,\n\t\t\t\"mask\" : "
           "%u,\n\t\t\t\"sbt_record_offset\" : %u\n",
           instance->id, instance->custom_index, instance->mask, instance->sbt_record_offset);
}

static void put_triangle(TextOutput *out, const SceneNode *node) {
  Vec3 corners[3];
  strip_triangle(node, 0, corners);
  print_to(&out->printer,
           "\t\t\t\"geometry_index\" : %u,\n\t\t\t\"primitive_index\" : %u,\n\t\t\t\"opaque\" : "
           "%s,\n\t\t\t\"vertices\" : [\n",
           node->geometry_index, node->primitive_index, node->is_opaque ? "true" : "false");
  for (int i = 0; i < 3; i++)
    put_vector(&out->printer, "\t\t\t\t", corners[i], i < 2 ? "," : "\n\t\t\t]");
}

static void put_procedural(TextOutput *out, const SceneNode *node) {
  put_bounds(&out->printer, node);
  print_to(
      &out->printer,
      "\t\t\t\"opaque\" : %s,\n\t\t\t\"geometry_index\" : %u,\n\t\t\t\"primitive_index\" : %u\n",
      node->is_opaque ? "true" : "false", node->geometry_index, node->primitive_index);
}

static void put_lists(TextOutput *out, const Lists *lists, const SceneNode *root) {
  static const struct {
    const char *name;
    void (*put)(TextOutput *, const SceneNode *);
  } kinds[] = {{"box", put_box},
               {"instance", put_instance},
               {"triangle", put_triangle},
               {"procedural", put_procedural}};
  put_reference(&out->printer, "{\n\t\"tlas\" : ", root, "");
  for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
    print_to(&out->printer, ",\n\t\"%s_nodes\" : [", kinds[kind].name);
    for (size_t i = 0; i < lists->by_kind[kind].count && text_output_drain(out); i++) {
      print_to(&out->printer, "%s\n\t\t{\n", i ? "," : "");
      kinds[kind].put(out, lists->by_kind[kind].items[i]);
      print_to(&out->printer, "\t\t}");
    }
    print_to(&out->printer, "\n\t]");
  }
  print_to(&out->printer, "\n}\n");
}

bool scene_save_bvh(const Scene *scene, const char *source, const char *path, Error *error) {
  if (!scene->root || !scene->root->is_solid)
    return fail(error, source,
                "the scene has no geometry, and a BVH needs at least one strip or procedural box");
  Lists lists = {0};
  collect(&lists, scene->root);
  TextOutput out = {0};
  bool ok = (!lists.is_out_of_memory || fail_memory(error)) && text_output_open(&out, path, error);
  if (ok)
    put_lists(&out, &lists, scene->root);
  for (size_t kind = 0; kind < COUNT_OF(lists.by_kind); kind++) {
    ARRAY_EACH (node, &lists.by_kind[kind])
      (*node)->number = 0;
    free(lists.by_kind[kind].items);
  }
  return text_output_finish(&out, ok);
}
