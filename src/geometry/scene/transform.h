/* An instance's matrices, from its scale, rotate and translate fields. */
#pragma once

#include "geometry/scene/scene.h"

/* Scales, turns about x, y and z, and then moves. If `is_compatible`, it does as scene-builder
 * does: it turns first, the other way and in the other order, and then scales. A scale of 0 leaves
 * `to_object` not finite. */
void instance_set_transform(Instance *instance, Vec3 scale, Vec3 degrees, Vec3 offset,
                            bool is_compatible);
