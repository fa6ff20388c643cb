/* What can be made of a compiled scene. */
#pragma once

#include "geometry/draw/draw_list.h"
#include "geometry/scene/scene.h"

/* Both need a scene that was compiled for a BVH. `source` names it in messages. Saving a BVH
 * numbers the scene's nodes for a while, so only one thread may do that at a time. */
bool scene_save_bvh(const Scene *scene, const char *source, const char *path, Error *error);
bool scene_save_trace(const Scene *scene, bool as_json, const char *path, Error *error);

/* A file gets a .mtl beside it, which may not replace `source`; a stream has its materials inline.
 */
bool scene_save_obj(const Scene *scene, bool has_boxes, const char *source, const char *path,
                    Error *error);

/* Compiles a scene into an empty list, through its camera and without its bounding boxes. */
bool scene_draw_list(const Text *text, double aspect, bool is_shaded, const SceneOptions *options,
                     DrawList *list, Error *error);
