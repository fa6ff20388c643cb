/* Completes a scene's camera so that the scene is in view. */
#pragma once

#include "geometry/draw/draw_list.h"
#include "geometry/scene/scene.h"

typedef struct {
  View view;
  Vec3 eye;
  double cross_reach; /* as in a ShapeVisitor: what makes a point large enough to see */
} Framing;

/* `aspect` is the picture's width over its height. */
bool scene_frame(const Scene *scene, double aspect, Framing *framing, Error *error);
