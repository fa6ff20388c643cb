/* The standard libraries, less what could touch the system. */
#include "language/sandbox/sandbox.h"

#include <lauxlib.h>
#include <lualib.h>
#include <string.h>

static int print_to_log(lua_State *lua) {
  int count = lua_gettop(lua);
  luaL_Buffer line;
  luaL_buffinit(lua, &line);
  for (int i = 1; i <= count; i++) {
    if (i > 1)
      luaL_addchar(&line, '\t');
    luaL_tolstring(lua, i, NULL);
    luaL_addvalue(&line);
  }
  sandbox_log(lua, luaL_buffaddr(&line), luaL_bufflen(&line));
  return 0;
}

/* As in stock Lua, warnings are off until the script calls warn("@on"). */
static void warn_to_log(void *user, const char *piece, int continues) {
  Sandbox *sandbox = user;
  Bytes *warning = &sandbox->warning.bytes;
  bool is_control = !warning->count && !continues && piece[0] == '@';
  if (is_control) {
    if (!strcmp(piece, "@on"))
      sandbox->warnings_on = true;
    else if (!strcmp(piece, "@off"))
      sandbox->warnings_on = false;
    return;
  }

  if (sandbox->warnings_on)
    print_to(&sandbox->warning, "%s", piece);
  if (continues)
    return;

  if (warning->count)
    sandbox_log(sandbox->lua, warning->items, warning->count);
  warning->count = 0;
}

/* Lua does not verify bytecode, so a crafted chunk could do anything. */
static int load_text_only(lua_State *lua) {
  enum { MODE = 3 }; /* in load(chunk, name, mode, environment) */
  luaL_checkany(lua, 1);
  bool wants_text = strchr(luaL_optstring(lua, MODE, "t"), 't');
  if (lua_gettop(lua) < MODE)
    lua_settop(lua, MODE);
  lua_pushstring(lua, wants_text ? "t" : "");
  lua_replace(lua, MODE);

  /* The upvalue is Lua's own load. */
  lua_pushvalue(lua, lua_upvalueindex(1));
  lua_insert(lua, 1);
  lua_call(lua, lua_gettop(lua) - 1, LUA_MULTRET);
  return lua_gettop(lua);
}

/* Removes every field of a global table but those listed, each between spaces. */
static void keep_only(lua_State *lua, const char *table, const char *kept) {
  lua_getglobal(lua, table);
  int fields = lua_gettop(lua);

  lua_pushnil(lua);
  while (lua_next(lua, fields)) {
    const char *padded_key = lua_pushfstring(lua, " %s ", lua_tostring(lua, -2));
    bool is_kept = strstr(kept, padded_key);
    lua_pop(lua, 2); /* leaves the key, for lua_next */
    if (is_kept)
      continue;

    lua_pushvalue(lua, -1);
    lua_pushnil(lua);
    lua_rawset(lua, fields);
  }
  lua_pop(lua, 1);
}

static void remove_global(lua_State *lua, const char *name) {
  lua_pushnil(lua);
  lua_setglobal(lua, name);
}

static void open_safe_libraries(lua_State *lua) {
  static const luaL_Reg safe[] = {
      {LUA_GNAME, luaopen_base},          {LUA_LOADLIBNAME, luaopen_package},
      {LUA_COLIBNAME, luaopen_coroutine}, {LUA_TABLIBNAME, luaopen_table},
      {LUA_OSLIBNAME, luaopen_os},        {LUA_STRLIBNAME, luaopen_string},
      {LUA_MATHLIBNAME, luaopen_math},    {LUA_UTF8LIBNAME, luaopen_utf8},
  };
  for (size_t i = 0; i < COUNT_OF(safe); i++) {
    luaL_requiref(lua, safe[i].name, safe[i].func, true);
    lua_pop(lua, 1);
  }

  keep_only(lua, LUA_OSLIBNAME, " clock date difftime time ");
  keep_only(lua, LUA_LOADLIBNAME, " config loaded path preload searchers ");
  remove_global(lua, "dofile");
  remove_global(lua, "loadfile");

  lua_getglobal(lua, "load");
  lua_pushcclosure(lua, load_text_only, 1);
  lua_setglobal(lua, "load");
}

/* So that a render can be repeated. */
static void fix_random_seed(lua_State *lua) {
  lua_getglobal(lua, LUA_MATHLIBNAME);
  lua_getfield(lua, -1, "randomseed");
  lua_pushinteger(lua, 0);
  lua_call(lua, 1, 0);
  lua_pop(lua, 1);
}

void sandbox_open_libraries(lua_State *lua) {
  Sandbox *sandbox = sandbox_of(lua);
  if (sandbox->settings->trusted)
    luaL_openlibs(lua);
  else
    open_safe_libraries(lua);

  lua_register(lua, "print", print_to_log);
  lua_setwarnf(lua, warn_to_log, sandbox);
  fix_random_seed(lua);
}
