/* A load script with its resources opened and its meshes edited. */
#pragma once

#include "render/load_script.h"

/* Its parts point into each other, so it must not be moved. */
typedef struct {
  Text text;
  LoadScript script;
  LayerSet layers;
  char *script_path; /* resolved */
} Project;

/* The caller frees the project even after a failure. */
bool project_load(Project *project, const char *path, const Reporter *reporter, Error *error);
void project_free(Project *project);
