/* Warnings of fields that are ignored, but were probably meant to count. */
#pragma once

#include "geometry/scene/yaml_tree.h"

/* Says nothing if something refers to the pair, since it is then a definition. */
void warn_of_ignored(const YamlDocument *document, const YamlPair *pair, const char *reason,
                     const Reporter *reporter);

/* Warns of each field of a mapping that is nearly one of `known`, which ends with NULL. */
void warn_of_near_misses(const YamlDocument *document, const YamlNode *map,
                         const char *const *known, const Reporter *reporter);
