/* The state's life, its memory limit, and protected calls. */
#include "language/sandbox/sandbox.h"

#include "base/limits.h"
#include "base/path.h"

#include <assert.h>
#include <dlfcn.h>
#include <lauxlib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static size_t memory_left(const Sandbox *sandbox) {
  assert(sandbox->memory_used <= sandbox->memory_limit);
  return sandbox->memory_limit - sandbox->memory_used;
}

static void *allocate(void *user, void *block, size_t old_size, size_t size) {
  Sandbox *sandbox = user;

  /* For a new block, Lua passes the kind of object in place of the old size. */
  if (!block)
    old_size = 0;

  if (!size) {
    free(block);
    sandbox->memory_used -= old_size;
    return NULL;
  }
  if (size > old_size && size - old_size > memory_left(sandbox)) {
    sandbox->hit_memory_limit = true;
    return NULL;
  }

  block = realloc(block, size);
  if (block)
    sandbox->memory_used += size - old_size;
  return block;
}

Sandbox *sandbox_of(lua_State *lua) {
  void *sandbox;
  lua_getallocf(lua, &sandbox);
  return sandbox;
}

static void open_libraries(lua_State *lua, void *context) {
  (void)context;
  sandbox_open_libraries(lua);
  sandbox_open_require(lua);
}

/* A program's own LuaJIT or older Lua takes over the names that it shares with Lua 5.4. */
static bool check_one_lua(Error *error) {
  Dl_info shared;
  Dl_info own;
  if (!dladdr((void *)lua_settop, &shared) || !dladdr((void *)lua_setwarnf, &own))
    return true;

  if (shared.dli_fbase != own.dli_fbase)
    return fail(error, NULL, "scripts cannot run, because %s has taken the place of Lua 5.4",
                shared.dli_fname);
  return true;
}

static bool start_lua(Sandbox *sandbox, const char *script_path, void *owner, Error *error) {
  sandbox->path = strdup(script_path);
  sandbox->folder = path_folder(script_path);
  sandbox->lua = lua_newstate(allocate, sandbox);
  if (!sandbox->path || !sandbox->folder || !sandbox->lua)
    return fail_memory(error);

  /* Each coroutine starts with a copy of the main state's extra space. */
  *(void **)lua_getextraspace(sandbox->lua) = owner;
  return sandbox_call(sandbox, open_libraries, NULL, error);
}

Sandbox *sandbox_new(const char *script_path, const ScriptSettings *settings, void *owner,
                     Error *error) {
  assert(script_path && settings);
  if (!check_one_lua(error))
    return NULL;

  Sandbox *sandbox = calloc(1, sizeof *sandbox);
  if (!sandbox) {
    fail_memory(error);
    return NULL;
  }
  sandbox->settings = settings;
  sandbox->home = pthread_self();
  sandbox->memory_limit = settings->trusted ? SIZE_MAX : (size_t)LIMIT_SCRIPT_MEMORY_MIB << 20;

  if (!start_lua(sandbox, script_path, owner, error)) {
    sandbox_free(sandbox);
    return NULL;
  }
  return sandbox;
}

static void pass_log(const Sandbox *sandbox, const char *text, size_t size) {
  const Reporter *reporter = sandbox->settings->reporter;
  if (reporter && reporter->script_log)
    reporter->script_log(reporter->user, text, size);
}

static void release_log(Sandbox *sandbox) {
  Bytes *held = &sandbox->held_log;
  size_t at = 0;
  while (at < held->count) {
    size_t size;
    memcpy(&size, held->items + at, sizeof size);
    at += sizeof size;
    pass_log(sandbox, held->items + at, size);
    at += size;
  }
  held->count = 0;
}

void sandbox_free(Sandbox *sandbox) {
  if (!sandbox)
    return;

  /* Closing runs finalisers, which may still print. */
  if (sandbox->lua)
    lua_close(sandbox->lua);
  release_log(sandbox);
  free(sandbox->held_log.items);

  ARRAY_EACH (source, &sandbox->sources) {
    text_free(*source);
    free(*source);
  }
  free(sandbox->sources.items);
  free(sandbox->warning.bytes.items);
  free(sandbox->path);
  free(sandbox->folder);
  free(sandbox);
}

typedef struct {
  SandboxBody body;
  void *context;
} Call;

static int run_body(lua_State *lua) {
  const Call *call = lua_touserdata(lua, 1);
  lua_settop(lua, 0);
  call->body(lua, call->context);
  return 0;
}

static int new_runner(lua_State *lua) {
  lua_newthread(lua);
  return 1;
}

/* The runner is anchored as the only value on the main stack. */
static bool ensure_runner(Sandbox *sandbox) {
  if (sandbox->runner)
    return true;

  lua_settop(sandbox->lua, 0);
  lua_pushcfunction(sandbox->lua, new_runner);
  if (lua_pcall(sandbox->lua, 0, 1, 0) == LUA_OK)
    sandbox->runner = lua_tothread(sandbox->lua, 1);
  return sandbox->runner != NULL;
}

/* lua_pcall would call no handler when memory runs out, and so could not say on which line. */
bool sandbox_call(Sandbox *sandbox, SandboxBody body, void *context, Error *error) {
  if (!ensure_runner(sandbox))
    return fail_memory(error);

  Call call = {body, context};
  lua_pushcfunction(sandbox->runner, run_body);
  lua_pushlightuserdata(sandbox->runner, &call);
  int results;
  int status = lua_resume(sandbox->runner, sandbox->lua, 1, &results);
  if (status == LUA_OK)
    return true;

  /* A coroutine that has failed cannot be resumed, so the next call makes another. */
  sandbox_describe_error(sandbox, status, error);
  sandbox->runner = NULL;
  return false;
}

/* A pixel that a worker redoes may set off a finaliser, or an error's __tostring. */
void sandbox_log(lua_State *lua, const char *text, size_t size) {
  Sandbox *sandbox = sandbox_of(lua);
  if (pthread_equal(sandbox->home, pthread_self())) {
    release_log(sandbox);
    pass_log(sandbox, text, size);
  } else if (array_reserve(&sandbox->held_log, sizeof size + size)) {
    bytes_append(&sandbox->held_log, &size, sizeof size);
    bytes_append(&sandbox->held_log, text, size);
  }
}

void sandbox_raise(lua_State *lua, const char *format, ...) {
  Error error;
  va_list arguments;
  va_start(arguments, format);
  message_format(&error, MESSAGE_ERROR, NULL, format, arguments);
  va_end(arguments);

  luaL_error(lua, "%s", error.text);
  __builtin_unreachable();
}

void sandbox_charge(lua_State *lua, size_t bytes) {
  Sandbox *sandbox = sandbox_of(lua);
  if (bytes > memory_left(sandbox))
    lua_gc(lua, LUA_GCCOLLECT);
  if (bytes > memory_left(sandbox))
    sandbox_raise(lua, "the script needs more memory than its limit of %d GiB, which --trust lifts",
                  LIMIT_SCRIPT_MEMORY_MIB / 1024);
  sandbox->memory_used += bytes;
}

int sandbox_parameter(lua_State *lua) {
  const char *name = luaL_checkstring(lua, 1);
  const char *value = settings_read_parameter(sandbox_of(lua)->settings, name);

  /* This leaves the default, or nil, on top. */
  lua_settop(lua, 2);
  if (!value)
    return 1;

  bool is_number = lua_stringtonumber(lua, value) != 0;
  if (!is_number)
    lua_pushstring(lua, value);
  return 1;
}
