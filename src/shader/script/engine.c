#include "shader/script/engine.h"

#include "image/raster/pixels.h"
#include "image/raster/srgb.h"

#include <stdlib.h>

typedef struct {
  Engine *engine;
  const InstructionSet *set;
} Compilation;

static void compile(lua_State *lua, void *context) {
  const Compilation *task = context;
  const ScriptOptions *options = &task->engine->script->options;
  vector_compile(lua,
                 &(VectorRequest){options->function, options->resources, script_api, task->set},
                 &task->engine->vector);
}

static bool choose(Engine *engine, EngineChoice choice, const InstructionSet *set, Error *error) {
  Script *script = engine->script;
  Message *note = &engine->explanation;
  const VectorResult *vector = &engine->vector;
  if (choice == ENGINE_LUA) {
    message_set(note, MESSAGE_NOTE, script->options.path,
                "the Lua interpreter runs this script, as asked");
    return true;
  }
  if (!sandbox_call(script->sandbox, compile, &(Compilation){engine, set}, error))
    return false;
  if (vector->program) {
    message_set(note, MESSAGE_NOTE, script->options.path,
                "the vector engine runs this script (%s, %zu steps a span)", set->name,
                vector->program->step_count);
    return true;
  }
  if (choice == ENGINE_VECTOR)
    note = error;
  message_set(note, choice == ENGINE_VECTOR ? MESSAGE_ERROR : MESSAGE_NOTE, script->options.path,
              "%s: %s",
              choice == ENGINE_VECTOR ? "the vector engine cannot run this script"
                                      : "the Lua interpreter runs this script, one pixel at a time",
              vector->space.reason);
  message_locate(note, sandbox_place(script->sandbox, vector->source, vector->line));
  return choice != ENGINE_VECTOR;
}

Engine *engine_new(Script *script, EngineChoice choice, const InstructionSet *set, int depth,
                   Error *error) {
  Engine *engine = calloc(1, sizeof *engine);
  if (engine) {
    engine->script = script;
    engine->depth = depth;
    pthread_mutex_init(&engine->interpreter, NULL);
  }
  if (engine ? choose(engine, choice, set, error) : fail_memory(error))
    return engine;
  engine_free(engine);
  return NULL;
}

void engine_free(Engine *engine) {
  if (!engine)
    return;
  for (size_t i = 0; i < COUNT_OF(engine->machines); i++)
    machine_free(engine->machines[i]);
  arena_free(&engine->vector.space.arena);
  pthread_mutex_destroy(&engine->interpreter);
  free(engine);
}

static bool shade_by_interpreter(void *context, int worker, const FilledBand *filled,
                                 uint8_t *pixels, Error *error) {
  (void)worker;
  const Engine *engine = context;
  SampleBuffer buffer;
  Samples colours = samples_in(&buffer);
  span_mask_add(&colours.present, 0, SPAN_PIXELS);
  for (Span span = {0}; band_next_span(&filled->band, &span);) {
    if (!script_shade(engine->script, filled, span, &colours.present, colours.planes, error))
      return false;
    srgb_encode_pixels((const double *const *)colours.planes, span.count, engine->depth,
                       pixels + band_offset(&filled->band, span) * rgba_size(engine->depth));
  }
  return true;
}

Shader engine_shader(Engine *engine) {
  if (engine->vector.program)
    return (Shader){shade_by_vectors, engine};
  return (Shader){shade_by_interpreter, engine, .in_order = true};
}
