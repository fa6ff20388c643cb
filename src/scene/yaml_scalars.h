/* What a YAML scalar's text means. */
#pragma once

#include "scene/yaml_tree.h"

/* Makes the node a null, a boolean, a number, a name, or for a tuple such as (1, 2, 3), a list. */
void yaml_interpret(Workspace *space, YamlNode *node, const char *text, size_t size);

/* Inside [ ], YAML cuts a tuple at its commas. This puts the pieces together, and gives the new
 * count. */
size_t yaml_join_tuples(Workspace *space, YamlNode **items, size_t count);
