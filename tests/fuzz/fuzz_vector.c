/* The vector compiler against the interpreter. The input is a render function, which follows the
 * prelude of the random programs. */
#include "fuzz.h"

#include "../unit/engine_trial.h"

#include <lauxlib.h>
#include <lualib.h>

#ifndef FOLDER
#define FOLDER "."
#endif

// NOLINTBEGIN(bugprone-reserved-identifier)
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);
lua_State *__real_lua_newstate(lua_Alloc allocate, void *user);
lua_State *__wrap_lua_newstate(lua_Alloc allocate, void *user);
lua_Hook __wrap_lua_gethook(lua_State *lua);

static bool has_run_long;

/* The compiler refuses a state that has a hook. */
lua_Hook __wrap_lua_gethook(lua_State *lua) {
  (void)lua;
  return NULL;
}

static void stop(lua_State *lua, lua_Debug *place) {
  (void)place;
  has_run_long = true;
  lua_sethook(lua, stop, LUA_MASKCOUNT, 1);
  luaL_error(lua, "too long");
}

lua_State *__wrap_lua_newstate(lua_Alloc allocate, void *user) {
  ((Sandbox *)user)->memory_limit = 16 << 20;
  lua_State *lua = __real_lua_newstate(allocate, user);
  lua_sethook(lua, stop, LUA_MASKCOUNT, 2000000);
  return lua;
}
// NOLINTEND(bugprone-reserved-identifier)

/* Calls a function of mutate.lua. The result lasts until the next call. */
static const char *call(const char *name, const void *text, size_t *size, unsigned seed) {
  static lua_State *lua;
  if (!lua) {
    lua = luaL_newstate();
    luaL_openlibs(lua);
    REQUIRE(!luaL_loadfile(lua, FOLDER "/mutate.lua"));
    REQUIRE(!luaL_dofile(lua, FOLDER "/../unit/random_programs.lua"));
    lua_call(lua, 1, 1);
  }
  lua_settop(lua, 1);
  lua_getfield(lua, 1, name);
  lua_pushlstring(lua, text, *size);
  lua_pushinteger(lua, seed);
  lua_call(lua, 2, 1);
  return lua_tolstring(lua, -1, size);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed) {
  if (seed % 8 == 0)
    return LLVMFuzzerMutate(data, size, room);
  const char *mutant = call("mutate", data, &size, seed);
  memcpy(data, mutant, MIN(size, room));
  return MIN(size, room);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static Trial trial;
  if (!trial.project.script_path)
    REQUIRE(trial_open(&trial));
  has_run_long = false;
  trial.totals.unfinished = 0;
  const char *source = call("complete", data, &size, 0);
  bool agrees = trial_run(&trial, source, size, "library");
  REQUIRE(agrees || has_run_long);
  /* Agreement would mean little if few scripts compiled. */
  REQUIRE(trial.totals.started < 2000 || trial.totals.compiled > trial.totals.started / 4);
  return 0;
}
