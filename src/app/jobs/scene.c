/* Compiles once for all outputs, or twice for an OBJ together with a trace. */
#include "app/jobs/scene.h"

#include "base/output.h"
#include "geometry/scene/outputs.h"

SceneFormat scene_format_of_path(const char *path) {
  if (path_has_ending(path, ".json"))
    return SCENE_BVH;
  return path_has_ending(path, ".obj") ? SCENE_OBJ : SCENE_VERIFY;
}

static bool outputs_spare_input(const SceneJob *job, const char *source, Error *error) {
  if (job->format != SCENE_VERIFY && !output_spares_input(job->path, source, error))
    return false;
  if (job->trace_path && !output_spares_input(job->trace_path, source, error))
    return false;
  return true;
}

/* With an OBJ, it leaves the trace out. */
static bool write_outputs(const SceneJob *job, const Scene *scene, const char *source,
                          Error *error) {
  if (job->format == SCENE_OBJ)
    return scene_save_obj(scene, !job->omits_boxes, source, job->path, error);

  if (job->format == SCENE_BVH && !scene_save_bvh(scene, source, job->path, error))
    return false;
  if (!job->trace_path)
    return true;
  return scene_save_trace(scene, job->traces_as_json, job->trace_path, error);
}

static bool compile_and_write(const SceneJob *job, const Text *text, uint64_t *primitives,
                              Error *error) {
  SceneOptions options = job->options;
  options.is_for_bvh = job->format == SCENE_BVH || (job->trace_path && job->format != SCENE_OBJ);

  Scene scene;
  bool ok = scene_compile(&scene, text, &options, error);
  if (ok)
    ok = write_outputs(job, &scene, text->path, error);
  *primitives = scene.primitives;
  scene_free(&scene);
  return ok;
}

bool scene_job_run(const SceneJob *job, const Text *text, uint64_t *primitives, Error *error) {
  if (!outputs_spare_input(job, text->path, error))
    return false;
  if (!compile_and_write(job, text, primitives, error))
    return false;
  if (job->format != SCENE_OBJ || !job->trace_path)
    return true;

  /* A trace needs the hierarchy of a BVH, which is not the one that was drawn. */
  SceneJob trace = *job;
  trace.format = SCENE_VERIFY;
  trace.options.reporter = NULL; /* the warnings have been given */
  return compile_and_write(&trace, text, primitives, error);
}
