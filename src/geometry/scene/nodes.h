/* Makes the nodes of a hierarchy, in the shape that the options ask for. */
#pragma once

#include "geometry/scene/objects.h"
#include "geometry/scene/scene.h"

/* Nodes live in the document's workspace, and errors jump to its escape. */
typedef struct {
  const YamlDocument *document;
  const SceneOptions *options;
  const YamlNode *place; /* for errors */
  size_t node_count;
  ARRAY(SceneNode *) primitives; /* those of the BVH, which need indices */
  SceneNode *stand_in;           /* if set, nodes are only counted, and this is given for each */
} NodeMaker;

/* Each takes a node with its own fields set, and fills in what follows from them. */
SceneNode *make_leaf(NodeMaker *maker, SceneNode leaf);
SceneNode *make_box(NodeMaker *maker, SceneNode box);
SceneNode *make_instance(NodeMaker *maker, SceneNode node, SceneNode *child);

/* A box is returned as it is. */
SceneNode *box_around(NodeMaker *maker, SceneNode *child);

/* Gives each primitive without an index one that no other has. */
void number_primitives(NodeMaker *maker);

/* sah.c: reorders two or more nodes into two groups by the surface-area heuristic, and returns the
 * size of the first. Both have at least one. */
size_t split_by_area(SceneNode **nodes, size_t count);
