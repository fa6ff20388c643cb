/* A scene's objects as they are written: each once, however often it is used. Reading them counts
 * what they would expand to, so that the limits hold before anything is expanded. */
#pragma once

#include "geometry/scene/values.h"

typedef enum {
  OBJECT_CUSTOM,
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

Vec3 optional_value(const YamlDocument *document, const Optionals *set, Optional field,
                    Vec3 otherwise);

typedef struct SceneObject {
  ObjectKind kind;
  unsigned inherits; /* a bit for each field that it, or something in it, takes from outside */
  const YamlNode *node;
  const Optionals *own; /* never NULL */
  size_t count;         /* of children or points */
  struct SceneObject **children;
  const Vec3 *points; /* vertices; the point; a ray's origin and direction; a box's min and max */
  double ray_max;
  uint32_t ordinal; /* of an instance */
  int depth, instance_depth;
  uint64_t primitives;
} SceneObject;

/* `numbers_inner_first` gives instances their ordinals as they end, not as they start. */
SceneObject *read_objects(const YamlDocument *document, bool numbers_inner_first,
                          const Reporter *reporter);
