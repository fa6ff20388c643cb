#include "app/jobs/scene.h"

#include "base/output.h"
#include "geometry/scene/outputs.h"

SceneFormat scene_format_of_path(const char *path) {
  if (path_has_ending(path, ".json"))
    return SCENE_BVH;
  return path_has_ending(path, ".obj") ? SCENE_OBJ : SCENE_VERIFY;
}

static bool write_outputs(const SceneJob *job, const Scene *scene, const char *source,
                          Error *error) {
  if (job->format == SCENE_BVH && !scene_save_bvh(scene, source, job->path, error))
    return false;
  if (job->format == SCENE_OBJ)
    return scene_save_obj(scene, !job->omits_boxes, source, job->path, error);
  return !job->trace_path || scene_save_trace(scene, job->traces_as_json, job->trace_path, error);
}

bool scene_job_run(const SceneJob *job, const Text *text, uint64_t *primitives, Error *error) {
  if ((job->format != SCENE_VERIFY && !output_spares_input(job->path, text->path, error)) ||
      (job->trace_path && !output_spares_input(job->trace_path, text->path, error)))
    return false;
  SceneOptions options = job->options;
  options.is_for_bvh = job->format == SCENE_BVH || (job->trace_path && job->format != SCENE_OBJ);
  Scene scene;
  bool ok =
      scene_compile(&scene, text, &options, error) && write_outputs(job, &scene, text->path, error);
  *primitives = scene.primitives;
  scene_free(&scene);
  if (!ok || !job->trace_path || job->format != SCENE_OBJ)
    return ok;
  /* A trace needs the hierarchy of a BVH, which is not the one that was drawn. */
  SceneJob trace = *job;
  trace.format = SCENE_VERIFY;
  trace.options.reporter = NULL;
  return scene_job_run(&trace, text, primitives, error);
}
