#include "render/render.h"

#include "base/path.h"
#include "base/threads.h"
#include "render/pipeline.h"
#include "render/project.h"
#include "shade/engine.h"

#include <string.h>

bool refuse_to_overwrite(const char *output_path, const char *input_path, Error *error) {
  if (!strcmp(output_path, "-") || !path_is_same_file(output_path, input_path)) return true;
  fail(error, output_path, "the output would overwrite an input, %s", input_path);
  return fail_hint(error, "name another file with -o");
}

static bool spare_inputs(const Project *project, const Script *script, const char *output_path,
                         Error *error) {
  bool ok = refuse_to_overwrite(output_path, project->text.path, error) &&
            refuse_to_overwrite(output_path, project->script_path, error);
  ARRAY_EACH (layer, &project->layers.layers)
    ok = ok && refuse_to_overwrite(output_path, (*layer)->path, error);
  ARRAY_EACH (source, &script->sandbox->sources)
    ok = ok && refuse_to_overwrite(output_path, (*source)->path, error);
  return ok;
}

static Script *start_script(const Project *project, const RenderOptions *options, Error *error) {
  return script_start(&(ScriptOptions){.path = project->script_path,
                                       .function = project->script.function,
                                       .path_origin = project->script.script_place,
                                       .function_origin = project->script.function_place,
                                       .layers = &project->layers,
                                       .parameters = options->parameters,
                                       .parameter_count = options->parameter_count,
                                       .trusted = options->trusted,
                                       .reporter = options->reporter},
                      error);
}

static bool write_picture(const Project *project, Script *script, Output *output,
                          const RenderOptions *options, Error *error) {
  Grid grid = {project->layers.width, project->layers.height, MAX(options->preview, 1)};
  Engine engine = {script, options->depth ? options->depth : 8};
  Picture picture = {
      .grid = grid,
      .format = {grid_columns(grid), grid_rows(grid), .channels = 4, .depth = engine.depth},
      .layers = &project->layers,
      .shader = engine_shader(&engine),
      .threads = options->threads ? options->threads : threads_available(),
      .reporter = options->reporter,
  };
  return pipeline_write_png(&picture, output, error);
}

bool render_to_png(const char *script_path, const char *output_path, const RenderOptions *options,
                   Error *error) {
  Project project;
  Script *script = NULL;
  Output *output = NULL;
  /* Inputs are checked again at the end, since the render function can require more. */
  bool ok = project_load(&project, script_path, options->reporter, error) &&
            (script = start_script(&project, options, error)) &&
            spare_inputs(&project, script, output_path, error) &&
            (output = output_open(output_path, error)) &&
            write_picture(&project, script, output, options, error) &&
            spare_inputs(&project, script, output_path, error) && output_commit(output, error);
  if (ok) {
    layers_warn_of_colour_spaces(&project.layers, options->reporter);
    script_warn_of_unread_parameters(script);
  }
  output_close(output);
  script_free(script);
  project_free(&project);
  return ok;
}
