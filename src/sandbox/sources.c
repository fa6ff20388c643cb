/* Loads Lua files: the script itself, and what it requires. */
#include "sandbox/sandbox.h"

#include "base/path.h"
#include "base/utf8.h"

#include <lauxlib.h>
#include <lualib.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The end of the long bracket, as in [==[ ... ]==], that opens at `start`; NULL if none does. */
static const char *skip_long_bracket(const char *start) {
  if (*start != '[') return NULL;
  size_t level = strspn(start + 1, "=");
  if (start[level + 1] != '[') return NULL;
  for (const char *close = start; (close = strchr(close, ']')); close++)
    if (strspn(close + 1, "=") == level && close[level + 1] == ']') return close + level + 2;
  return start + strlen(start);
}

static const char *skip_code(const char *at) {
  const char *end = skip_long_bracket(at);
  if (end) return end;
  if (*at != '"' && *at != '\'') return at + 1 + strcspn(at + 1, "-[\"'");
  for (end = at + 1; *end && *end != *at && *end != '\n';) end += end[0] == '\\' && end[1] ? 2 : 1;
  return end + (*end != 0);
}

/* Lua would take a code-page string as it is, and it would then match no UTF-8 name. */
static bool require_utf8_outside_comments(const Text *text, size_t start, Error *error) {
  if (utf8_valid_prefix(text->bytes, text->size) == text->size) return true;
  for (const char *at = text->bytes + start, *end; *at; at = end) {
    bool is_comment = at[0] == '-' && at[1] == '-';
    end = is_comment ? skip_long_bracket(at + 2) : skip_code(at);
    if (!end) end = at + strcspn(at, "\n");
    Place place = {text, (size_t)(at - text->bytes)};
    if (!is_comment && !text_require_utf8(place, (size_t)(end - at), error)) return false;
  }
  return true;
}

/* Like the lua program, skips a first line such as #!/usr/bin/lua. */
static size_t code_start(const Text *text) {
  return text->bytes[0] == '#' ? strcspn(text->bytes, "\n") : 0;
}

static const Text *read_source(Sandbox *sandbox, const char *path, Error *error) {
  Text *text = calloc(1, sizeof *text);
  if (!text || !array_push(&sandbox->sources, text)) {
    free(text);
    fail_memory(error);
    return NULL;
  }
  if (text_load(text, path, error))
    return require_utf8_outside_comments(text, code_start(text), error) ? text : NULL;
  sandbox->sources.count--;
  free(text);
  return NULL;
}

static bool is_precompiled(const char *path) {
  Error ignored;
  FILE *file = access(path, R_OK) ? NULL : path_open(path, &ignored);
  bool is_binary = file && getc(file) == LUA_SIGNATURE[0];
  if (file) fclose(file);
  return is_binary;
}

void sandbox_load(lua_State *lua, const char *path) {
  Sandbox *sandbox = sandbox_of(lua);
  if (sandbox->trusted && is_precompiled(path)) {
    if (luaL_loadfilex(lua, path, "b") != LUA_OK) lua_error(lua);
    return;
  }
  const Text *text = read_source(sandbox, path, &sandbox->load_error);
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

static void load_only(lua_State *lua, void *context) {
  (void)context;
  sandbox_load(lua, sandbox_of(lua)->path);
}

bool sandbox_check_syntax(const char *path, Error *error) {
  Sandbox *sandbox = sandbox_new(path, false, NULL, NULL, error);
  bool ok = sandbox && sandbox_call(sandbox, load_only, NULL, error);
  sandbox_free(sandbox);
  return ok;
}

static int search_script_folder(lua_State *lua) {
  const Sandbox *sandbox = sandbox_of(lua);
  const char *name = luaL_gsub(lua, luaL_gsub(lua, luaL_checkstring(lua, 1), ".", "/"), "\\", "/");
  const char *folder =
      lua_pushlstring(lua, sandbox->path, (size_t)(path_base_name(sandbox->path) - sandbox->path));
  name += strspn(name, "/");
  const char *paths[] = {lua_pushfstring(lua, "%s%s.lua", folder, name),
                         lua_pushfstring(lua, "%s%s/init.lua", folder, name)};
  for (size_t i = 0; i < COUNT_OF(paths); i++) {
    if (access(paths[i], F_OK)) continue;
    if (!sandbox->trusted && !path_is_within(paths[i], sandbox->folder)) {
      lua_pushfstring(lua, "'%s' leads out of the script's folder", paths[i]);
      return 1;
    }
    sandbox_load(lua, paths[i]);
    lua_pushstring(lua, paths[i]);
    return 2;
  }
  lua_pushfstring(lua, "no file '%s'\n\tno file '%s'", paths[0], paths[1]);
  return 1;
}

/* Ours comes after the searcher of package.preload. Lua's own follow it only with trust. */
void sandbox_open_require(lua_State *lua) {
  lua_getglobal(lua, LUA_LOADLIBNAME);
  lua_getfield(lua, -1, "searchers");
  for (lua_Integer i = luaL_len(lua, -1); i >= 2; i--) {
    if (sandbox_of(lua)->trusted) {
      lua_geti(lua, -1, i);
      lua_seti(lua, -2, i + 1);
    }
    lua_pushnil(lua);
    lua_seti(lua, -2, i);
  }
  lua_pushcfunction(lua, search_script_folder);
  lua_seti(lua, -2, 2);
  lua_pop(lua, 2);
}
