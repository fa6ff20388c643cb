/* Loads Lua files: the script itself, and what it requires. */
#include "language/sandbox/sandbox.h"

#include "base/built_in.h"
#include "base/path.h"
#include "base/utf8.h"

#include <lauxlib.h>
#include <lualib.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The end of the long bracket, as in [==[ ... ]==], that opens at `start`; NULL if none does. */
static const char *skip_long_bracket(const char *start) {
  if (*start != '[')
    return NULL;
  size_t level = strspn(start + 1, "=");
  if (start[level + 1] != '[')
    return NULL;
  for (const char *close = start; (close = strchr(close, ']')); close++)
    if (strspn(close + 1, "=") == level && close[level + 1] == ']')
      return close + level + 2;
  return start + strlen(start);
}

static const char *skip_code(const char *at) {
  const char *end = skip_long_bracket(at);
  if (end)
    return end;
  if (*at != '"' && *at != '\'')
    return at + 1 + strcspn(at + 1, "-[\"'");
  for (end = at + 1; *end && *end != *at && *end != '\n';)
    end += end[0] == '\\' && end[1] ? 2 : 1;
  return end + (*end != 0);
}

/* Lua would take a code-page string as it is, and it would then match no UTF-8 name. */
static bool require_utf8_outside_comments(const Text *text, size_t start, Error *error) {
  if (utf8_valid_prefix(text->bytes, text->size) == text->size)
    return true;
  for (const char *at = text->bytes + start, *end; *at; at = end) {
    bool is_comment = at[0] == '-' && at[1] == '-';
    end = is_comment ? skip_long_bracket(at + 2) : skip_code(at);
    if (!end)
      end = at + strcspn(at, "\n");
    Place place = {text, (size_t)(at - text->bytes)};
    if (!is_comment && !text_require_utf8(place, (size_t)(end - at), error))
      return false;
  }
  return true;
}

/* Like the lua program, skips a first line such as #!/usr/bin/lua. */
static size_t code_start(const Text *text) {
  return text->bytes[0] == '#' ? strcspn(text->bytes, "\n") : 0;
}

/* Reads the file, unless its text is `known` already. */
static const Text *read_source(Sandbox *sandbox, const char *path, const Text *known,
                               Error *error) {
  Text *text = calloc(1, sizeof *text);
  if (!text || !array_push(&sandbox->sources, text)) {
    free(text);
    fail_memory(error);
    return NULL;
  }
  if (known ? text_decode(text, path, known->bytes, known->size, error)
            : text_load(text, path, error))
    return require_utf8_outside_comments(text, code_start(text), error) ? text : NULL;
  sandbox->sources.count--;
  free(text);
  return NULL;
}

static void load_text(lua_State *lua, const char *path, const Text *known) {
  Sandbox *sandbox = sandbox_of(lua);
  const Text *text = read_source(sandbox, path, known, &sandbox->load_error);
  if (!text) {
    sandbox->has_load_error = true;
    lua_pushstring(lua, sandbox->load_error.text);
    lua_error(lua);
    return;
  }
  size_t start = code_start(text);
  const char *chunk_name = lua_pushfstring(lua, "@%s", path);
  if (luaL_loadbufferx(lua, text->bytes + start, text->size - start, chunk_name, "t") != LUA_OK)
    lua_error(lua);
  lua_remove(lua, -2);
}

static void load_file(lua_State *lua, const char *path) {
  if (!sandbox_of(lua)->settings->trusted || !path_starts_with(path, LUA_SIGNATURE))
    load_text(lua, path, NULL);
  else if (luaL_loadfilex(lua, path, "b") != LUA_OK)
    lua_error(lua);
}

void sandbox_load_script(lua_State *lua, const Text *text) {
  if (text)
    load_text(lua, sandbox_of(lua)->path, text);
  else
    load_file(lua, sandbox_of(lua)->path);
}

bool sandbox_list_sources(const Sandbox *sandbox, Paths *paths) {
  bool ok = paths_add(paths, sandbox->path);
  ARRAY_EACH (source, &sandbox->sources)
    ok = ok && paths_add(paths, (*source)->path);
  return ok;
}

static int collect(lua_State *lua, const void *piece, size_t size, void *bytes) {
  (void)lua;
  return !bytes_append(bytes, piece, size);
}

typedef struct {
  const Text *text;
  Bytes *bytecode;
} Compilation;

static void compile(lua_State *lua, void *context) {
  const Compilation *compilation = context;
  sandbox_load_script(lua, compilation->text);
  if (compilation->bytecode && lua_dump(lua, collect, compilation->bytecode, true))
    sandbox_raise(lua, "out of memory");
}

bool sandbox_compile(const Text *text, Bytes *bytecode, Error *error) {
  Sandbox *sandbox = sandbox_new(text->path, &(ScriptSettings){0}, NULL, error);
  bool ok = sandbox && sandbox_call(sandbox, compile, &(Compilation){text, bytecode}, error);
  sandbox_free(sandbox);
  return ok;
}

static bool load_built_in(lua_State *lua, const char *name) {
  const BuiltInFile *file =
      built_in_file(built_in_scripts, lua_pushfstring(lua, "lua/%s.lua", name));
  if (!file || strncmp(name, "lilac/", 6) != 0)
    return lua_pop(lua, 1), false;
  const char *path = lua_pushfstring(lua, BUILT_IN_FOLDER "%s", file->name);
  load_text(lua, path, &(Text){.bytes = (char *)file->bytes, .size = file->size});
  lua_pushstring(lua, path);
  return true;
}

/* Follows package.path, but from the script's folder, and without trust only within it. */
static int search_script_folder(lua_State *lua) {
  const Sandbox *sandbox = sandbox_of(lua);
  const char *name = luaL_gsub(lua, luaL_gsub(lua, luaL_checkstring(lua, 1), ".", "/"), "\\", "/");
  const char *folder =
      lua_pushlstring(lua, sandbox->path, (size_t)(path_base_name(sandbox->path) - sandbox->path));
  lua_getfield(lua, lua_upvalueindex(1), "path");
  const char *patterns = luaL_checkstring(lua, -1);
  lua_pushliteral(lua, "");
  for (int failures = lua_gettop(lua); *patterns;
       lua_replace(lua, failures), lua_settop(lua, failures)) {
    size_t size = strcspn(patterns, ";");
    const char *path = luaL_gsub(lua, lua_pushlstring(lua, patterns, size), "?", name);
    if (path[0] != '/')
      path = lua_pushfstring(lua, "%s%s", folder, path);
    bool is_allowed = sandbox->settings->trusted || path_is_within(path, sandbox->folder);
    if (size && is_allowed && !access(path, F_OK)) {
      load_file(lua, path);
      lua_pushstring(lua, path);
      return 2;
    }
    patterns += size + (patterns[size] != 0);
    lua_pushfstring(lua, "%sno file '%s'%s%s", lua_tostring(lua, failures), path,
                    sandbox->settings->trusted ? "" : " within the script's folder",
                    *patterns ? "\n\t" : "");
  }
  /* These come last, so that a new one never hides a script's own. */
  return load_built_in(lua, name) ? 2 : 1;
}

/* Ours comes after the searcher of package.preload. Lua's own follow it only with trust. */
void sandbox_open_require(lua_State *lua) {
  lua_getglobal(lua, LUA_LOADLIBNAME);
  lua_getfield(lua, -1, "path");
  lua_pushfstring(lua,
                  sandbox_of(lua)->settings->trusted ? "?.lua;?/init.lua;%s" : "?.lua;?/init.lua",
                  lua_tostring(lua, -1));
  lua_setfield(lua, -3, "path");
  lua_pop(lua, 1);
  lua_getfield(lua, -1, "searchers");
  for (lua_Integer i = luaL_len(lua, -1); i >= 2; i--) {
    if (sandbox_of(lua)->settings->trusted) {
      lua_geti(lua, -1, i);
      lua_seti(lua, -2, i + 1);
    }
    lua_pushnil(lua);
    lua_seti(lua, -2, i);
  }
  lua_pushvalue(lua, -2);
  lua_pushcclosure(lua, search_script_folder, 1);
  lua_seti(lua, -2, 2);
  lua_pop(lua, 2);
}
