/* References, and the types of a scene's fields. */
#pragma once

#include "base/vec3.h"
#include "geometry/scene/yaml_tree.h"

/* The value that a name stands for, or the node itself if it is no name. If a name is not defined,
 * the first gives that name's node and the second refuses. */
YamlNode *try_to_resolve(const YamlDocument *document, YamlNode *node);
YamlNode *resolve(const YamlDocument *document, YamlNode *node);

/* The name under which the node is defined, or NULL. */
const char *name_of(const YamlNode *node);

typedef enum {
  VALUE_FLAG,
  VALUE_NUMBER,
  VALUE_INDEX,
  VALUE_BYTE,
  VALUE_VECTOR,
  VALUE_COLOUR
} ValueType;

/* Whether the value has the type's outward form. A name that is not defined may yet be anything. */
bool value_fits(const YamlDocument *document, YamlNode *node, ValueType type);

/* Refuses a value of another type. All but vectors and colours are in x. */
Vec3 read_typed(const YamlDocument *document, YamlNode *node, ValueType type, const char *field);
