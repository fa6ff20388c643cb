/* Runs a render script in the Lua interpreter. */
#include "shader/script/script.h"

#include "base/suggest.h"
#include "shader/script/api.h"

#include <assert.h>
#include <lauxlib.h>
#include <stdlib.h>
#include <string.h>

static void run_top_level(lua_State *lua, void *context) {
  script_open_api(lua);
  sandbox_load_script(lua, ((const Script *)context)->options.text);
  lua_call(lua, 0, 0);
}

/* Where the render function is defined, or failing that, where it was named. */
static Place function_place(const Script *script, lua_State *lua) {
  Place named = script->options.function_origin;
  if (lua_getglobal(lua, script->options.function) != LUA_TFUNCTION)
    return named;
  lua_Debug info;
  if (!lua_getinfo(lua, ">S", &info))
    return named;

  Place defined = sandbox_place(script->sandbox, info.source, info.linedefined);
  return defined.text ? defined : named;
}

/* A job inside the sandbox that can also fail in its own words, without a Lua error. */
typedef struct {
  Script *script;
  const SpanMask *wanted;
  double *const *planes;
  Error *error;
  bool failed;
} Task;

static void hint_at_function(const Script *script, lua_State *lua, Error *error) {
  const char *name = script->options.function;
  Suggestion suggestion = suggest_start(name, strlen(name));
  lua_pushglobaltable(lua);
  lua_pushnil(lua);
  while (lua_next(lua, -2)) {
    if (lua_type(lua, -2) == LUA_TSTRING && lua_isfunction(lua, -1) && !lua_iscfunction(lua, -1))
      suggest_offer(&suggestion, lua_tostring(lua, -2));
    lua_pop(lua, 1);
  }

  if (!suggest_hint(&suggestion, error))
    message_hint(error, "define it without \"local\": function %s() ... end", name);
}

static void find_function(lua_State *lua, void *context) {
  Task *task = context;
  const ScriptOptions *options = &task->script->options;
  int type = lua_getglobal(lua, options->function);
  if (type == LUA_TFUNCTION)
    return;
  if (luaL_getmetafield(lua, -1, "__call") != LUA_TNIL)
    return;

  task->failed = true;
  fail_at(task->error, options->function_origin, "%s defines no global function \"%s\"",
          options->path, options->function);
  if (type == LUA_TNIL)
    hint_at_function(task->script, lua, task->error);
  else
    message_append(task->error, ": that is a %s", lua_typename(lua, type));
}

static size_t cache_count(const Script *script) {
  return script->options.resources->resources.count * CHANNEL_COUNT;
}

static bool start(Script *script, Error *error) {
  /* One more, since calloc may give NULL for none. */
  script->caches = calloc(cache_count(script) + 1, sizeof(SampleCache *));
  if (!script->caches)
    return fail_memory(error);

  script->sandbox = sandbox_new(script->options.path, script->options.settings, script, error);
  if (!script->sandbox)
    return false;
  if (!sandbox_call(script->sandbox, run_top_level, script, error))
    return false;

  Task task = {.script = script, .error = error};
  if (!sandbox_call(script->sandbox, find_function, &task, error))
    return false;
  return !task.failed;
}

Script *script_start(const ScriptOptions *options, Error *error) {
  Script *script = calloc(1, sizeof *script);
  if (script) {
    script->options = *options;
    if (start(script, error))
      return script;
  } else {
    fail_memory(error);
  }

  message_attribute(error, options->path_origin);
  script_free(script);
  return NULL;
}

void script_free(Script *script) {
  if (!script)
    return;

  sandbox_free(script->sandbox);
  for (size_t i = 0; script->caches && i < cache_count(script); i++)
    free(script->caches[i]);
  free(script->caches);
  free(script);
}

/* The results are the stack from `first` up: grey, RGB or RGBA. False if they are none of those. */
static bool store_colour(lua_State *lua, int first, const Task *task) {
  int count = lua_gettop(lua) - first + 1;
  if (count != 1 && count != 3 && count != 4)
    return false;

  int is_number = true;
  double values[4] = {[3] = 1};
  for (int i = 0; i < count && is_number; i++)
    values[i] = lua_tonumberx(lua, first + i, &is_number);
  if (count == 1) {
    values[1] = values[0];
    values[2] = values[0];
  }

  for (int i = 0; i < 4; i++)
    task->planes[i][task->script->pixel] = values[i];
  return is_number;
}

static void describe_bad_results(lua_State *lua, int first, const Task *task) {
  const char *function = task->script->options.function;
  int count = lua_gettop(lua) - first + 1;
  int bad = 0;
  while (bad < count && lua_isnumber(lua, first + bad))
    bad++;

  luaL_checkstack(lua, 2, NULL);
  const char *type = bad < count ? luaL_typename(lua, first + bad) : NULL;
  Place place = function_place(task->script, lua);
  if (type)
    fail_at(task->error, place, "result %d of %s is a %s value, not a number", bad + 1, function,
            type);
  else
    fail_at(task->error, place, "%s returned %d values", function, count);
  message_hint(task->error, "return one number (grey), three (RGB) or four (RGBA)");
}

static void shade_span(lua_State *lua, void *context) {
  enum { GLOBALS = 1, NAME, FIRST_RESULT };
  Task *task = context;
  Script *script = task->script;
  lua_pushglobaltable(lua);
  lua_pushstring(lua, script->options.function);

  for (script->pixel = 0; script->pixel < script->span.count; script->pixel++) {
    if (!span_mask_has(task->wanted, script->pixel))
      continue;

    /* Looked up each time, since a render function may replace itself. */
    lua_settop(lua, NAME);
    lua_pushvalue(lua, NAME);
    lua_gettable(lua, GLOBALS);
    lua_call(lua, 0, LUA_MULTRET);
    if (store_colour(lua, FIRST_RESULT, task))
      continue;

    describe_bad_results(lua, FIRST_RESULT, task);
    task->failed = true;
    return;
  }
}

bool script_shade(Script *script, const FilledBand *filled, Span span, const SpanMask *wanted,
                  double *const planes[4], Error *error) {
  assert(!script->is_rendering);
  assert(span.count <= SPAN_PIXELS);
  script->filled = filled;
  script->span = span;
  script->span_number++;
  script->is_rendering = true;

  Task task = {.script = script, .wanted = wanted, .planes = planes, .error = error};
  bool has_run = sandbox_call(script->sandbox, shade_span, &task, error);
  script->is_rendering = false;
  if (has_run && !task.failed)
    return true;

  /* The pixel must survive a message that fills the buffer. */
  enum { ROOM_FOR_PIXEL = 64 };
  error->text[sizeof error->text - ROOM_FOR_PIXEL] = 0;
  message_append(error, ", at pixel (%d, %d)", script_x(script), script_y(script));
  return false;
}
