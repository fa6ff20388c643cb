#include "render/render.h"

#include "render/pipeline.h"
#include "render/project.h"

static bool spare_scripts(const Project *project, const Script *script, const char *output_path,
                          Error *error) {
  Paths sources = {0};
  bool ok = output_spares_input(output_path, project->text.path, error) &&
            (sandbox_list_sources(script->sandbox, &sources) || fail_memory(error)) &&
            output_spares_inputs(output_path, &sources, error);
  paths_free(&sources);
  return ok;
}

static bool save_picture(const Project *project, Engine *engine, const char *path,
                         const RenderOptions *options, Error *error) {
  Grid grid = {project->layers.width, project->layers.height, MAX(options->preview, 1)};
  const Script *script = engine->script;
  Picture picture = {
      .grid = grid,
      .format = {grid_columns(grid), grid_rows(grid), .channels = 4, .depth = engine->depth,
                 .is_small = options->is_small},
      .layers = &project->layers,
      .shader = engine_shader(engine),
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

static void explain(const Engine *engine, const RenderOptions *options) {
  Message note = engine->explanation;
  if (!options->explains && (engine->vector.program || options->engine == ENGINE_LUA)) return;
  if (!options->explains) note.kind = MESSAGE_IF_SLOW;
  report(options->script.reporter, &note);
}

bool render_to_png(const char *script_path, const char *output_path, const RenderOptions *options,
                   Error *error) {
  const Reporter *reporter = options->script.reporter;
  Project project;
  Script *script = NULL;
  Engine *engine = NULL;
  bool ok = project_load(&project, script_path, &options->script, error) &&
            (script = project_start_script(&project, error)) &&
            (engine = engine_new(script, options->engine, instruction_set_best(),
                                 options->depth ? options->depth : 8, error));
  if (ok) explain(engine, options);
  ok = ok && save_picture(&project, engine, output_path, options, error);
  if (ok) {
    layers_warn_of_colour_spaces(&project.layers, reporter);
    settings_warn_of_unread_parameters(&options->script, project.script_path);
  }
  engine_free(engine);
  script_free(script);
  project_free(&project);
  return ok;
}
