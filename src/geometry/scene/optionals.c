/* One table gives each optional field's name and type, and the kinds of object that use it. */
#include "geometry/scene/optionals.h"

#define KINDS(a, b) (1U << (a) | 1U << (b))
#define ONLY(kind) KINDS(kind, kind)

static const struct {
  const char *name;
  ValueType type;
  unsigned kinds; /* that use it */
} optionals[OPTIONAL_COUNT] = {
    [COLOR] = {"color", VALUE_COLOUR, ~0U},
    [OPAQUE] = {"opaque", VALUE_FLAG, KINDS(OBJECT_STRIP, OBJECT_PROCEDURAL) | ONLY(OBJECT_CUSTOM)},
    [GEOMETRY_INDEX] = {"geometry_index", VALUE_INDEX, KINDS(OBJECT_STRIP, OBJECT_PROCEDURAL)},
    [PRIMITIVE_INDEX] = {"primitive_index", VALUE_INDEX, KINDS(OBJECT_STRIP, OBJECT_PROCEDURAL)},
    [RAY_MIN] = {"min", VALUE_NUMBER, ONLY(OBJECT_RAY)},
    [HEADLESS] = {"headless", VALUE_FLAG, ONLY(OBJECT_RAY)},
    [SCALE] = {"scale", VALUE_VECTOR, ONLY(OBJECT_INSTANCE)},
    [ROTATE] = {"rotate", VALUE_VECTOR, ONLY(OBJECT_INSTANCE)},
    [TRANSLATE] = {"translate", VALUE_VECTOR, ONLY(OBJECT_INSTANCE)},
    [INSTANCE_ID] = {"id", VALUE_INDEX, ONLY(OBJECT_INSTANCE)},
    [CUSTOM_INDEX] = {"custom_index", VALUE_INDEX, ONLY(OBJECT_INSTANCE)},
    [INSTANCE_MASK] = {"mask", VALUE_BYTE, ONLY(OBJECT_INSTANCE)},
    [SBT_RECORD_OFFSET] = {"sbt_record_offset", VALUE_INDEX, ONLY(OBJECT_INSTANCE)},
};

const char *optional_name(Optional field) {
  return optionals[field].name;
}

ValueType optional_type(Optional field) {
  return optionals[field].type;
}

bool optional_is_used_by(Optional field, ObjectKind kind) {
  return optionals[field].kinds >> kind & 1;
}

bool optional_is_passed_by(Optional field, ObjectKind kind) {
  if (kind == OBJECT_INSTANCE)
    return PASSED_BY_INSTANCE >> field & 1;
  return kind == OBJECT_CUSTOM;
}

Vec3 optional_value(const YamlDocument *document, const Optionals *set, Optional field,
                    Vec3 otherwise) {
  YamlNode *value = set->values[field];
  if (!value)
    return otherwise;
  return read_typed(document, value, optionals[field].type, optionals[field].name);
}
