#include "render/pipeline/shading.h"

static void explain(const Engine *engine, const RenderOptions *options) {
  Message note = engine->explanation;
  if (!options->explains && (engine->vector.program || options->engine == ENGINE_LUA))
    return;
  if (!options->explains)
    note.kind = MESSAGE_IF_SLOW;
  report(options->script.reporter, &note);
}

bool shading_start(Shading *shading, const ScriptOptions *script, const RenderOptions *options,
                   Error *error) {
  int depth = options->depth ? options->depth : 8;
  *shading = (Shading){script_start(script, error)};
  if (shading->script)
    shading->engine =
        engine_new(shading->script, options->engine, instruction_set_best(), depth, error);
  if (!shading->engine)
    return false;
  explain(shading->engine, options);
  Grid grid = {script->resources->width, script->resources->height, MAX(options->preview, 1)};
  shading->picture = (Picture){
      .grid = grid,
      .format = {grid_columns(grid), grid_rows(grid), .channels = 4, .depth = depth,
                 .is_small = options->is_small},
      .resources = script->resources,
      .shader = engine_shader(shading->engine),
      .threads = options->threads,
      .reporter = options->script.reporter,
  };
  return true;
}

void shading_free(Shading *shading) {
  engine_free(shading->engine);
  script_free(shading->script);
}

static bool spare_scripts(const Script *script, const char *path, Error *error) {
  Paths sources = {0};
  bool ok = (sandbox_list_sources(script->sandbox, &sources) || fail_memory(error)) &&
            output_spares_inputs(path, &sources, error);
  paths_free(&sources);
  return ok;
}

bool shading_save(const Shading *shading, const char *path, Error *error) {
  if (!resources_are_spared(shading->picture.resources, path, error) ||
      !spare_scripts(shading->script, path, error))
    return false;
  Output *output = output_open(path, error);
  /* Scripts are checked again at the end, since the render function can require more. */
  bool ok = output && pipeline_write_png(&shading->picture, output, error) &&
            spare_scripts(shading->script, path, error) && output_commit(output, error);
  output_close(output);
  return ok;
}
