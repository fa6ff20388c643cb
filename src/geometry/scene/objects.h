/* A scene's objects as they are written: each once, however often it is used. Reading them counts
 * what they would expand to, so that the limits hold before anything is expanded. */
#pragma once

#include "geometry/scene/optionals.h"

typedef struct SceneObject {
  ObjectKind kind;
  unsigned inherits; /* a bit for each field that it, or something in it, takes from outside */
  const YamlNode *node;
  const Optionals *own; /* never NULL */
  size_t count;         /* of children or points */
  struct SceneObject **children;
  const Vec3 *points; /* vertices; the point; a ray's origin and direction; a box's min and max */
  double ray_max;
  uint32_t ordinal;          /* of an instance */
  int depth, instance_depth; /* the most levels of objects, and of instances, from it down */
  uint64_t primitives;       /* that it expands to */
} SceneObject;

/* `numbers_inner_first` gives instances their ordinals as they end, not as they start. The
 * objects live in the document's workspace, and errors jump to its escape. */
SceneObject *read_objects(const YamlDocument *document, bool numbers_inner_first,
                          const Reporter *reporter);
