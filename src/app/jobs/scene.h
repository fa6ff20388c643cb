/* Compiles a scene file to each output that is asked for. */
#pragma once

#include "geometry/scene/scene.h"

#define SCENE_FORMAT_NAMES "verify|bvh|obj"
typedef enum { SCENE_VERIFY, SCENE_BVH, SCENE_OBJ } SceneFormat;

/* SCENE_VERIFY if the ending is that of neither output. */
SceneFormat scene_format_of_path(const char *path);

typedef struct {
  SceneOptions options;
  SceneFormat format;
  const char *path; /* for that format */
  bool omits_boxes;
  const char *trace_path; /* NULL for no trace */
  bool traces_as_json;
} SceneJob;

/* Gives the number of primitives that the scene expands to. */
bool scene_job_run(const SceneJob *job, const Text *text, uint64_t *primitives, Error *error);
