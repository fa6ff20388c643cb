/* A load script with its resources opened and its meshes edited. */
#pragma once

#include "render/load_script.h"
#include "shade/script.h"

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

/* The steps of project_load. The first takes the text over, and leaves `text` empty. */
bool project_parse(Project *project, Text *text, Error *error);
Layer *project_open_resource(Project *project, const Declaration *declared, Error *error);
bool project_finish(Project *project, const Reporter *reporter, Error *error);

/* The project must outlive the script. */
Script *project_start_script(const Project *project, const ScriptSettings *settings, Error *error);
