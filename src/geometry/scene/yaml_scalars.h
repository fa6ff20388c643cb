/* What a YAML scalar's text means. */
#pragma once

#include "geometry/scene/yaml_tree.h"

/* Makes the node a null, a boolean, a number, a name, or for a tuple such as (1, 2, 3), a list. */
void yaml_interpret(Workspace *space, YamlNode *node, const char *text, size_t size);

/* Inside [ ] and { }, YAML cuts a tuple at its commas. These put the pieces together. The first
 * gives the new count, and the second says whether it has made the three pairs one. */
size_t yaml_join_items(Workspace *space, YamlNode **items, size_t count);
bool yaml_join_pairs(Workspace *space, YamlPair pairs[3]);
