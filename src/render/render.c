#include "render/render.h"

#include "render/pipeline.h"
#include "render/project.h"
#include "shade/engine.h"

static bool spare_scripts(const Project *project, const Script *script, const char *output_path,
                          Error *error) {
  bool ok = output_spares_input(output_path, project->text.path, error) &&
            output_spares_input(output_path, project->script_path, error);
  ARRAY_EACH (source, &script->sandbox->sources)
    ok = ok && output_spares_input(output_path, (*source)->path, error);
  return ok;
}

static bool save_picture(const Project *project, Script *script, const char *path,
                         const RenderOptions *options, Error *error) {
  Grid grid = {project->layers.width, project->layers.height, MAX(options->preview, 1)};
  Engine engine = {script, options->depth ? options->depth : 8};
  Picture picture = {
      .grid = grid,
      .format = {grid_columns(grid), grid_rows(grid), .channels = 4, .depth = engine.depth},
      .layers = &project->layers,
      .shader = engine_shader(&engine),
      .threads = options->threads,
      .reporter = options->script.reporter,
  };
  /* Scripts are checked again at the end, since the render function can require more. */
  Output *output = spare_scripts(project, script, path, error)
                       ? pipeline_write_png(&picture, path, error)
                       : NULL;
  bool ok = output && spare_scripts(project, script, path, error) && output_commit(output, error);
  output_close(output);
  return ok;
}

bool render_to_png(const char *script_path, const char *output_path, const RenderOptions *options,
                   Error *error) {
  const Reporter *reporter = options->script.reporter;
  Project project;
  Script *script = NULL;
  bool ok = project_load(&project, script_path, reporter, error) &&
            (script = project_start_script(&project, &options->script, error)) &&
            save_picture(&project, script, output_path, options, error);
  if (ok) {
    layers_warn_of_colour_spaces(&project.layers, reporter);
    script_warn_of_unread_parameters(script);
  }
  script_free(script);
  project_free(&project);
  return ok;
}
