#include "geometry/scene/nodes.h"

#include "base/limits.h"

static void count_nodes(NodeMaker *maker, size_t count) {
  if ((maker->node_count += count) > LIMIT_SCENE_NODES)
    yaml_refuse(maker->document, maker->place,
                "the hierarchy would have more than the limit of %d different nodes",
                LIMIT_SCENE_NODES);
}

static SceneNode *add_node(NodeMaker *maker, const SceneNode *node) {
  count_nodes(maker, 1);
  if (!box_is_empty(node->bounds) &&
      !(vec3_is_finite(node->bounds.low) && vec3_is_finite(node->bounds.high)))
    yaml_refuse(maker->document, maker->place,
                "the coordinates here grow beyond what a double can hold");
  return workspace_copy(maker->document->space, node, 1, sizeof *node);
}

static SceneNode **new_children(NodeMaker *maker, size_t count) {
  return NEW(maker->document->space, SceneNode *, count);
}

static SceneNode *split_strip(NodeMaker *maker, const SceneNode *strip) {
  SceneNode box = {NODE_BOX, strip->colour, .count = strip->count - 2,
                   .children = new_children(maker, strip->count - 2)};
  for (size_t i = 0; i < box.count; i++) {
    SceneNode triangle = *strip;
    triangle.points += i, triangle.count = 3, triangle.is_flipped = i % 2;
    box.children[i] = make_leaf(maker, triangle);
  }
  return make_box(maker, box);
}

SceneNode *make_leaf(NodeMaker *maker, SceneNode leaf) {
  const SceneOptions *options = maker->options;
  bool is_split =
      leaf.kind == NODE_STRIP && leaf.count > 3 && (options->splits_strips || options->is_for_bvh);
  if (maker->stand_in)
    return count_nodes(maker, is_split ? leaf.count - 1 : 1), maker->stand_in;
  if (is_split)
    return split_strip(maker, &leaf);
  leaf.is_solid = leaf.kind == NODE_STRIP || leaf.kind == NODE_PROCEDURAL;
  leaf.has_rays = leaf.kind == NODE_RAY;
  leaf.bounds = box_empty();
  if (leaf.has_rays && options->counts_marks)
    leaf.bounds = box_with(box_with(leaf.bounds, ray_point(&leaf, leaf.points[2].x)),
                           ray_point(&leaf, leaf.points[2].y));
  for (size_t i = 0; !leaf.has_rays && (leaf.is_solid || options->counts_marks) && i < leaf.count;
       i++)
    leaf.bounds = box_with(leaf.bounds, leaf.points[i]);
  SceneNode *node = add_node(maker, &leaf);
  if (leaf.is_solid)
    APPEND(maker->document->space, &maker->primitives, node);
  return node;
}

static SceneNode *plain_box(NodeMaker *maker, SceneNode box) {
  box.bounds = box_empty();
  for (size_t i = 0; i < box.count; i++) {
    box.bounds = box_union(box.bounds, box.children[i]->bounds);
    box.is_solid |= box.children[i]->is_solid;
    box.has_rays |= box.children[i]->has_rays;
  }
  return add_node(maker, &box);
}

SceneNode *box_around(NodeMaker *maker, SceneNode *child) {
  if (child->kind == NODE_BOX)
    return child;
  SceneNode **children = workspace_copy(maker->document->space, &child, 1, sizeof(SceneNode *));
  return plain_box(maker,
                   (SceneNode){NODE_BOX, INHERITED_COLOUR, .count = 1, .children = children});
}

/* Makes at most `groups` nodes of these, in `out`, and returns how many. */
static size_t group(NodeMaker *maker, SceneNode **nodes, size_t count, size_t groups,
                    SceneNode **out);

static size_t regroup(NodeMaker *maker, SceneNode **nodes, size_t count, SceneNode **out) {
  size_t size = (size_t)maker->options->box_size;
  count = group(maker, nodes, count, size ? size : count, out);
  for (size_t i = 0; maker->options->doubles_boxes && count > 1 && i < count; i++)
    out[i] = box_around(maker, out[i]);
  return count;
}

static size_t group(NodeMaker *maker, SceneNode **nodes, size_t count, size_t groups,
                    SceneNode **out) {
  if (!count || count <= groups) {
    for (size_t i = 0; i < count; i++)
      out[i] = nodes[i];
    return count;
  }
  if (groups == 1) {
    SceneNode box = {NODE_BOX, INHERITED_COLOUR,
                     .children = new_children(maker, MIN(count, (size_t)maker->options->box_size))};
    box.count = regroup(maker, nodes, count, box.children);
    *out = plain_box(maker, box);
    return 1;
  }
  size_t first = split_by_area(nodes, count);
  size_t share = (groups * first + count / 2) / count;
  size_t made = group(maker, nodes, first, CLAMP(share, 1, groups - 1), out);
  return made + group(maker, nodes + first, count - first, groups - made, out + made);
}

/* Rays and points are in no BVH, so they stay as they are, after the geometry. */
SceneNode *make_box(NodeMaker *maker, SceneNode box) {
  if (maker->stand_in)
    return count_nodes(maker, 1), maker->stand_in;
  SceneNode *written = plain_box(maker, box);
  if (!maker->options->box_size && !maker->options->doubles_boxes)
    return written;
  SceneNode **solids = new_children(maker, box.count);
  size_t solid_count = 0;
  for (size_t i = 0; i < written->count; i++)
    if (written->children[i]->is_solid)
      solids[solid_count++] = written->children[i];
  box.children = new_children(maker, box.count);
  box.count = regroup(maker, solids, solid_count, box.children);
  for (size_t i = 0; i < written->count; i++)
    if (!written->children[i]->is_solid)
      box.children[box.count++] = written->children[i];
  box.as_written = written;
  return plain_box(maker, box);
}

static Box transformed_bounds(const Matrix *matrix, Box box) {
  Box around = box_empty();
  for (int corner = 0; corner < 8 && !box_is_empty(box); corner++) {
    Vec3 point = matrix_move(matrix, box_corner(box, corner));
    around = box_with(around, vec3_is_finite(point) ? point : (Vec3){INFINITY, INFINITY, INFINITY});
  }
  return around;
}

static SceneNode *baked(NodeMaker *maker, const SceneNode *node, const Matrix *matrix);

/* The instance stays, for its id and mask, but no longer moves anything. */
static SceneNode *baked_instance(NodeMaker *maker, SceneNode node, const SceneNode *child,
                                 const Matrix *matrix) {
  Instance *still = workspace_copy(maker->document->space, node.instance, 1, sizeof *still);
  Matrix whole = matrix_multiply(matrix, &still->to_world);
  still->to_world = still->to_object = matrix_identity();
  node.instance = still;
  return make_instance(maker, node, baked(maker, child, &whole));
}

static SceneNode *baked(NodeMaker *maker, const SceneNode *node, const Matrix *matrix) {
  if (node->kind == NODE_INSTANCE)
    return baked_instance(maker, *node, node->children[0], matrix);
  SceneNode copy = *(node->kind == NODE_BOX && node->as_written ? node->as_written : node);
  if (node->kind == NODE_BOX) {
    SceneNode **children = new_children(maker, copy.count);
    for (size_t i = 0; i < copy.count; i++)
      children[i] = baked(maker, copy.children[i], matrix);
    copy.children = children;
    return make_box(maker, copy);
  }
  Vec3 *points = workspace_copy(maker->document->space, copy.points, copy.count, sizeof(Vec3));
  for (size_t i = 0; i < (node->kind == NODE_RAY ? 1 : copy.count); i++)
    points[i] = matrix_move(matrix, points[i]);
  if (node->kind == NODE_RAY)
    points[1] = matrix_turn(matrix, points[1]);
  if (node->kind == NODE_PROCEDURAL) {
    Box bounds = transformed_bounds(matrix, node->bounds);
    points[0] = bounds.low, points[1] = bounds.high;
  }
  copy.points = points;
  return make_leaf(maker, copy);
}

SceneNode *make_instance(NodeMaker *maker, SceneNode node, SceneNode *child) {
  if (maker->stand_in)
    return count_nodes(maker, 1), maker->stand_in;
  Matrix identity = matrix_identity();
  if (maker->options->is_for_bvh && !matrix_is_finite(&node.instance->to_object))
    return baked_instance(maker, node, child, &identity);
  if (maker->options->wraps_instances)
    child = box_around(maker, child);
  node.count = 1;
  node.children = workspace_copy(maker->document->space, &child, 1, sizeof(SceneNode *));
  node.bounds = transformed_bounds(&node.instance->to_world, child->bounds);
  node.is_solid = child->is_solid, node.has_rays = child->has_rays;
  return add_node(maker, &node);
}

void number_primitives(NodeMaker *maker) {
  size_t count = maker->primitives.count;
  bool *is_taken = NEW(maker->document->space, bool, count + 1);
  ARRAY_EACH (node, &maker->primitives)
    if ((*node)->has_own_index && (*node)->primitive_index < count)
      is_taken[(*node)->primitive_index] = true;
  uint32_t next = 0;
  ARRAY_EACH (node, &maker->primitives) {
    if ((*node)->has_own_index)
      continue;
    while (is_taken[next])
      next++;
    (*node)->primitive_index = next++;
  }
}
