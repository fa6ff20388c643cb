/* Compiles a scene and makes each output of it. The size of the input chooses the options. */
#include "fuzz.h"
#include "rasterise.h"

#include "geometry/scene/outputs.h"

static bool trace_and_save_bvh(const Scene *scene, bool as_json, Error *error) {
  if (!scene_save_trace(scene, as_json, "/dev/null", error))
    return false;
  return scene_save_bvh(scene, "", "/dev/null", error);
}

static bool save_obj_and_list(const Scene *scene, const Text *text, const SceneOptions *options,
                              DrawList *list, Error *error) {
  if (!scene_save_obj(scene, true, "", "/dev/null", error))
    return false;
  return scene_draw_list(text, 1, true, options, list, error);
}

static bool compile(const Text *text, Error *error) {
  enum { MOST_WRITTEN = 300 };
  size_t bits = text->size;
  SceneOptions options = {.is_for_bvh = bits & 1,
                          .wraps_instances = bits & 2,
                          .doubles_boxes = bits & 4,
                          .counts_marks = bits & 8,
                          .is_compatible = bits & 16,
                          .box_size = bits % 3 ? 0 : 2};
  Scene scene;
  DrawList list = {0};
  bool ok = scene_compile(&scene, text, &options, error);
  if (ok && scene.primitives < MOST_WRITTEN) {
    if (options.is_for_bvh)
      ok = trace_and_save_bvh(&scene, bits & 32, error);
    else
      ok = save_obj_and_list(&scene, text, &options, &list, error);
  }
  if (ok)
    rasterise(&list);
  draw_list_free(&list);
  scene_free(&scene);
  return ok;
}

FUZZ_TEXT(compile)
