/* Works out bounds, splits strips, regroups boxes, and bakes transforms that have no inverse. */
#include "geometry/scene/nodes.h"

#include "base/limits.h"

#include <assert.h>

static void count_nodes(NodeMaker *maker, size_t count) {
  maker->node_count += count;
  if (maker->node_count > LIMIT_SCENE_NODES)
    yaml_refuse(maker->document, maker->place,
                "the hierarchy would have more than the limit of %d different nodes",
                LIMIT_SCENE_NODES);
}

static SceneNode *only_count(NodeMaker *maker, size_t count) {
  count_nodes(maker, count);
  return maker->stand_in;
}

static SceneNode *add_node(NodeMaker *maker, const SceneNode *node) {
  count_nodes(maker, 1);

  bool is_finite = vec3_is_finite(node->bounds.low) && vec3_is_finite(node->bounds.high);
  if (!is_finite && !box_is_empty(node->bounds))
    yaml_refuse(maker->document, maker->place,
                "the coordinates here grow beyond what a double can hold");
  return workspace_copy(maker->document->space, node, 1, sizeof *node);
}

static SceneNode **new_children(NodeMaker *maker, size_t count) {
  return NEW(maker->document->space, SceneNode *, count);
}

static SceneNode **only_child(NodeMaker *maker, SceneNode *child) {
  return workspace_copy(maker->document->space, &child, 1, sizeof(SceneNode *));
}

static SceneNode *split_strip(NodeMaker *maker, const SceneNode *strip) {
  size_t triangles = strip->count - 2;
  SceneNode box = {NODE_BOX, strip->colour, .count = triangles,
                   .children = new_children(maker, triangles)};
  for (size_t i = 0; i < triangles; i++) {
    SceneNode triangle = *strip;
    triangle.points += i;
    triangle.count = 3;
    triangle.is_flipped = i % 2;
    box.children[i] = make_leaf(maker, triangle);
  }
  return make_box(maker, box);
}

static Box leaf_bounds(const SceneNode *leaf, bool counts_marks) {
  Box bounds = box_empty();
  if (!leaf->is_solid && !counts_marks)
    return bounds;

  if (leaf->kind == NODE_RAY)
    return box_with(box_with(bounds, ray_start(leaf)), ray_end(leaf));
  for (size_t i = 0; i < leaf->count; i++)
    bounds = box_with(bounds, leaf->points[i]);
  return bounds;
}

SceneNode *make_leaf(NodeMaker *maker, SceneNode leaf) {
  assert(leaf.kind != NODE_BOX && leaf.kind != NODE_INSTANCE);
  assert(leaf.kind != NODE_STRIP || leaf.count >= 3);

  const SceneOptions *options = maker->options;
  bool is_split =
      leaf.kind == NODE_STRIP && leaf.count > 3 && (options->splits_strips || options->is_for_bvh);
  if (maker->stand_in)
    return only_count(maker, is_split ? leaf.count - 1 : 1); /* the triangles and their box */
  if (is_split)
    return split_strip(maker, &leaf);

  leaf.is_solid = leaf.kind == NODE_STRIP || leaf.kind == NODE_PROCEDURAL;
  leaf.has_rays = leaf.kind == NODE_RAY;
  leaf.bounds = leaf_bounds(&leaf, options->counts_marks);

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
  SceneNode box = {NODE_BOX, INHERITED_COLOUR, .count = 1, .children = only_child(maker, child)};
  return plain_box(maker, box);
}

static size_t group(NodeMaker *maker, SceneNode **nodes, size_t count, size_t groups,
                    SceneNode **out);

/* Makes one box's children of these nodes, in `out`, and returns how many. */
static size_t regroup(NodeMaker *maker, SceneNode **nodes, size_t count, SceneNode **out) {
  size_t box_size = (size_t)maker->options->box_size;
  size_t made = group(maker, nodes, count, box_size ? box_size : count, out);

  if (maker->options->doubles_boxes && made > 1)
    for (size_t i = 0; i < made; i++)
      out[i] = box_around(maker, out[i]);
  return made;
}

/* Makes at most `groups` nodes of these, in `out`, and returns how many. */
static size_t group(NodeMaker *maker, SceneNode **nodes, size_t count, size_t groups,
                    SceneNode **out) {
  if (!count || count <= groups) {
    for (size_t i = 0; i < count; i++)
      out[i] = nodes[i];
    return count;
  }

  if (groups == 1) {
    size_t room = MIN(count, (size_t)maker->options->box_size);
    SceneNode box = {NODE_BOX, INHERITED_COLOUR, .children = new_children(maker, room)};
    box.count = regroup(maker, nodes, count, box.children);
    *out = plain_box(maker, box);
    return 1;
  }

  /* Each side of the split gets groups in proportion to its nodes. */
  size_t first = split_by_area(nodes, count);
  size_t share = (groups * first + count / 2) / count;
  size_t made = group(maker, nodes, first, CLAMP(share, 1, groups - 1), out);
  return made + group(maker, nodes + first, count - first, groups - made, out + made);
}

SceneNode *make_box(NodeMaker *maker, SceneNode box) {
  assert(box.kind == NODE_BOX);
  if (maker->stand_in)
    return only_count(maker, 1);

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

  /* Rays and points are in no BVH, so they stay as they are, after the geometry. */
  for (size_t i = 0; i < written->count; i++)
    if (!written->children[i]->is_solid)
      box.children[box.count++] = written->children[i];

  box.as_written = written;
  return plain_box(maker, box);
}

static Box transformed_bounds(const Matrix *matrix, Box box) {
  Box around = box_empty();
  if (box_is_empty(box))
    return around;

  for (int corner = 0; corner < BOX_CORNERS; corner++) {
    Vec3 point = matrix_move(matrix, box_corner(box, corner));
    /* A NaN could be lost in the comparisons; an infinity is kept, for add_node to refuse. */
    if (!vec3_is_finite(point))
      point = (Vec3){INFINITY, INFINITY, INFINITY};
    around = box_with(around, point);
  }
  return around;
}

/* A copy of the node and of all that it holds, with the matrix applied to their points. */
static SceneNode *baked(NodeMaker *maker, const SceneNode *node, const Matrix *matrix);

/* The instance stays, for its id and mask, but no longer moves anything. */
static SceneNode *baked_instance(NodeMaker *maker, SceneNode node, const SceneNode *child,
                                 const Matrix *matrix) {
  Instance *still = workspace_copy(maker->document->space, node.instance, 1, sizeof *still);
  Matrix whole = matrix_multiply(matrix, &still->to_world);
  still->to_world = matrix_identity();
  still->to_object = matrix_identity();

  node.instance = still;
  return make_instance(maker, node, baked(maker, child, &whole));
}

static SceneNode *baked_box(NodeMaker *maker, const SceneNode *node, const Matrix *matrix) {
  SceneNode box = node->as_written ? *node->as_written : *node;
  SceneNode **children = new_children(maker, box.count);
  for (size_t i = 0; i < box.count; i++)
    children[i] = baked(maker, box.children[i], matrix);

  box.children = children;
  return make_box(maker, box);
}

static SceneNode *baked_leaf(NodeMaker *maker, SceneNode leaf, const Matrix *matrix) {
  Vec3 *points = workspace_copy(maker->document->space, leaf.points, leaf.count, sizeof(Vec3));
  if (leaf.kind == NODE_RAY) {
    points[RAY_ORIGIN] = matrix_move(matrix, points[RAY_ORIGIN]);
    points[RAY_DIRECTION] = matrix_turn(matrix, points[RAY_DIRECTION]);
  } else if (leaf.kind == NODE_PROCEDURAL) {
    Box bounds = transformed_bounds(matrix, leaf.bounds);
    points[0] = bounds.low;
    points[1] = bounds.high;
  } else {
    for (size_t i = 0; i < leaf.count; i++)
      points[i] = matrix_move(matrix, points[i]);
  }

  leaf.points = points;
  return make_leaf(maker, leaf);
}

static SceneNode *baked(NodeMaker *maker, const SceneNode *node, const Matrix *matrix) {
  if (node->kind == NODE_INSTANCE)
    return baked_instance(maker, *node, node->children[0], matrix);
  if (node->kind == NODE_BOX)
    return baked_box(maker, node, matrix);
  return baked_leaf(maker, *node, matrix);
}

SceneNode *make_instance(NodeMaker *maker, SceneNode node, SceneNode *child) {
  assert(node.kind == NODE_INSTANCE);
  if (maker->stand_in)
    return only_count(maker, 1);

  /* A BVH holds only the inverse of a transform, and one that flattens has none. */
  if (maker->options->is_for_bvh && !matrix_is_finite(&node.instance->to_object)) {
    Matrix identity = matrix_identity();
    return baked_instance(maker, node, child, &identity);
  }

  if (maker->options->wraps_instances)
    child = box_around(maker, child);
  node.count = 1;
  node.children = only_child(maker, child);
  node.bounds = transformed_bounds(&node.instance->to_world, child->bounds);
  node.is_solid = child->is_solid;
  node.has_rays = child->has_rays;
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
