/* The nearest hit of a ray in a hierarchy that was compiled for a BVH. */
#pragma once

#include "geometry/scene/scene.h"

typedef struct {
  Vec3 origin, direction;
  double min, max; /* both included */
} Ray;

typedef struct {
  const SceneNode *primitive; /* NULL is a miss */
  const Instance *instance;   /* the innermost; NULL if there is none */
  double t;
  bool is_front;
} Hit;

/* Of hits at one distance, the first in the hierarchy counts. The hit points into the scene. */
Hit nearest_hit(const SceneNode *root, Ray ray);
