/* A Lua state for a script that may have come from anywhere. One thread may use it at a time. */
#pragma once

#include "base/path.h"
#include "base/text.h"
#include "language/sandbox/settings.h"

#include <lua.h>
#include <pthread.h>

_Static_assert(LUA_VERSION_NUM == 504, "scripts and the vector compiler need Lua 5.4");

typedef struct {
  lua_State *lua;
  lua_State *runner; /* the coroutine of sandbox_call, whose stack outlives an error */
  char *path, *folder;
  const ScriptSettings *settings;
  size_t memory_used, memory_limit; /* in bytes; used <= limit */
  bool hit_memory_limit;
  ARRAY(Text *) sources; /* the script, then what it has required */
  Error load_error;      /* why the last source could not be read */
  bool has_load_error;
  bool warnings_on;
  Printer warning; /* the pieces so far of a call to warn */
  pthread_t home;  /* the thread that made it, which alone may tell the reporter */
  Bytes held_log;  /* what was printed on other threads: each a size_t and then the text */
} Sandbox;

/* `owner` is what sandbox_owner will give. The settings must outlive the sandbox. */
Sandbox *sandbox_new(const char *script_path, const ScriptSettings *settings, void *owner,
                     Error *error);

/* Accepts NULL. Passes any lines that were held back to the reporter. */
void sandbox_free(Sandbox *sandbox);

Sandbox *sandbox_of(lua_State *lua);

static inline void *sandbox_owner(lua_State *lua) {
  return *(void **)lua_getextraspace(lua);
}

/* Runs `body` on an empty stack, and turns a Lua error into one with a place and a traceback. */
typedef void (*SandboxBody)(lua_State *lua, void *context);
bool sandbox_call(Sandbox *sandbox, SandboxBody body, void *context, Error *error);

/* For a body: pushes the compiled script, or raises an error. `text` is the script's, if it has
 * been read already, or NULL. */
void sandbox_load_script(lua_State *lua, const Text *text);

/* Raises an error at the line of the Lua code that called. */
_Noreturn void sandbox_raise(lua_State *lua, const char *format, ...) PRINTF_LIKE(2, 3);

/* Counts memory that C holds for the script against its limit, and raises an error beyond it. */
void sandbox_charge(lua_State *lua, size_t bytes);

/* The Lua function lilac_param. */
int sandbox_parameter(lua_State *lua);

/* Adds the script and what it has required. False if memory runs out. */
bool sandbox_list_sources(const Sandbox *sandbox, Paths *paths);

/* Compiles a file without running it. */
bool sandbox_compile(const Text *text, Error *error);

/* Passes a line to the reporter. One from another thread than `home` is held back for that one. */
void sandbox_log(lua_State *lua, const char *text, size_t size);

/* The first word of a line of the source that lua_Debug calls `source`; nowhere if unknown. */
Place sandbox_place(const Sandbox *sandbox, const char *source, int line);

/* Within this folder. */
void sandbox_open_libraries(lua_State *lua);
void sandbox_open_require(lua_State *lua);
void sandbox_load_text(lua_State *lua, const char *path, const Text *known);
void sandbox_load_file(lua_State *lua, const char *path);
void sandbox_describe_error(Sandbox *sandbox, int status, Error *error);
