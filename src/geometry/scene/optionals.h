/* The kinds of object, and the optional fields that they set or inherit. */
#pragma once

#include "geometry/scene/values.h"

typedef enum {
  OBJECT_CUSTOM, /* a list of other objects */
  OBJECT_INSTANCE,
  OBJECT_STRIP,
  OBJECT_POINT,
  OBJECT_RAY,
  OBJECT_PROCEDURAL
} ObjectKind;

/* The optional fields. The first three pass through an instance too. */
typedef enum {
  COLOR,
  OPAQUE,
  GEOMETRY_INDEX,
  PRIMITIVE_INDEX,
  RAY_MIN,
  HEADLESS,
  SCALE,
  ROTATE,
  TRANSLATE,
  INSTANCE_ID,
  CUSTOM_INDEX,
  INSTANCE_MASK,
  SBT_RECORD_OFFSET,
  OPTIONAL_COUNT
} Optional;

enum { PASSED_BY_INSTANCE = 1 << COLOR | 1 << OPAQUE | 1 << GEOMETRY_INDEX };

/* Which fields are set, each to a value that is not checked until it is used. */
typedef struct {
  YamlNode *values[OPTIONAL_COUNT];
} Optionals;

const char *optional_name(Optional field);
ValueType optional_type(Optional field);
bool optional_is_used_by(Optional field, ObjectKind kind);

/* Whether an object of this kind hands the field on to those in it. */
bool optional_is_passed_by(Optional field, ObjectKind kind);

/* Refuses a value of the wrong type. All but vectors and colours are in x. */
Vec3 optional_value(const YamlDocument *document, const Optionals *set, Optional field,
                    Vec3 otherwise);
