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
  if (!warning->count && !continues && piece[0] == '@') {
    if (!strcmp(piece, "@on") || !strcmp(piece, "@off"))
      sandbox->warnings_on = piece[2] == 'n';
    return;
  }
  if (sandbox->warnings_on)
    print_to(&sandbox->warning, "%s", piece);
  if (warning->count && !continues)
    sandbox_log(sandbox->lua, warning->items, warning->count);
  if (!continues)
    warning->count = 0;
}

/* Lua does not verify bytecode, so a crafted chunk could do anything. */
static int load_text_only(lua_State *lua) {
  luaL_checkany(lua, 1);
  bool wants_text = strchr(luaL_optstring(lua, 3, "t"), 't');
  if (lua_gettop(lua) < 3)
    lua_settop(lua, 3);
  lua_pushstring(lua, wants_text ? "t" : "");
  lua_replace(lua, 3);
  lua_pushvalue(lua, lua_upvalueindex(1));
  lua_insert(lua, 1);
  lua_call(lua, lua_gettop(lua) - 1, LUA_MULTRET);
  return lua_gettop(lua);
}

/* Removes every field of a global table but those listed, each between spaces. */
static void keep_only(lua_State *lua, const char *table, const char *kept) {
  lua_getglobal(lua, table);
  for (lua_pushnil(lua); lua_next(lua, -2);) {
    bool keep = strstr(kept, lua_pushfstring(lua, " %s ", lua_tostring(lua, -2)));
    lua_pop(lua, 2);
    if (keep)
      continue;
    lua_pushvalue(lua, -1);
    lua_pushnil(lua);
    lua_rawset(lua, -4);
  }
  lua_pop(lua, 1);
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
  lua_pushnil(lua), lua_setglobal(lua, "dofile");
  lua_pushnil(lua), lua_setglobal(lua, "loadfile");
  lua_getglobal(lua, "load");
  lua_pushcclosure(lua, load_text_only, 1);
  lua_setglobal(lua, "load");
}

void sandbox_open_libraries(lua_State *lua) {
  Sandbox *sandbox = sandbox_of(lua);
  if (sandbox->settings->trusted)
    luaL_openlibs(lua);
  else
    open_safe_libraries(lua);
  lua_register(lua, "print", print_to_log);
  lua_setwarnf(lua, warn_to_log, sandbox);
  lua_getglobal(lua, LUA_MATHLIBNAME);
  lua_getfield(lua, -1, "randomseed");
  lua_pushinteger(lua, 0);
  lua_call(lua, 1, 0);
  lua_pop(lua, 1);
}
