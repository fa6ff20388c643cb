/* Loads Lua files: the script itself, and what it requires. */
#include "language/sandbox/sandbox.h"

#include "base/path.h"
#include "base/utf8.h"

#include <lauxlib.h>
#include <stdlib.h>
#include <string.h>

/* The end of the long bracket, as in [==[ ... ]==], that opens at `start`; NULL if none does. */
static const char *skip_long_bracket(const char *start) {
  if (*start != '[')
    return NULL;
  size_t level = strspn(start + 1, "=");
  if (start[level + 1] != '[')
    return NULL;

  for (const char *close = strchr(start, ']'); close; close = strchr(close + 1, ']'))
    if (strspn(close + 1, "=") == level && close[level + 1] == ']')
      return close + level + 2;
  return start + strlen(start);
}

/* One that lacks its closing quote ends with its line. */
static const char *skip_quoted_string(const char *start) {
  const char *end = start + 1;
  while (*end && *end != *start && *end != '\n') {
    bool is_escape = end[0] == '\\' && end[1];
    end += is_escape ? 2 : 1;
  }
  return *end ? end + 1 : end;
}

/* Skips one string, or other code up to where a string or a comment could start. */
static const char *skip_code(const char *start) {
  const char *end = skip_long_bracket(start);
  if (end)
    return end;
  if (*start == '"' || *start == '\'')
    return skip_quoted_string(start);
  return start + 1 + strcspn(start + 1, "-[\"'");
}

/* comment = '--' ( long bracket | the rest of the line ) */
static const char *skip_comment(const char *start) {
  const char *end = skip_long_bracket(start + 2);
  return end ? end : start + strcspn(start, "\n");
}

/* Lua would take a code-page string as it is, and it would then match no UTF-8 name. */
static bool require_utf8_outside_comments(const Text *text, size_t start, Error *error) {
  if (utf8_valid_prefix(text->bytes, text->size) == text->size)
    return true;

  const char *at = text->bytes + start;
  while (*at) {
    if (at[0] == '-' && at[1] == '-') {
      at = skip_comment(at);
      continue;
    }

    const char *end = skip_code(at);
    Place place = {text, (size_t)(at - text->bytes)};
    if (!text_require_utf8(place, (size_t)(end - at), error))
      return false;
    at = end;
  }
  return true;
}

/* Like the lua program, skips a first line such as #!/usr/bin/lua. */
static size_t code_start(const Text *text) {
  return text->bytes[0] == '#' ? strcspn(text->bytes, "\n") : 0;
}

/* Reads the file, unless its text is `known` already. The sandbox owns the result. */
static const Text *read_source(Sandbox *sandbox, const char *path, const Text *known,
                               Error *error) {
  Text *text = calloc(1, sizeof *text);
  if (!text || !array_push(&sandbox->sources, text)) {
    free(text);
    fail_memory(error);
    return NULL;
  }

  bool ok;
  if (known)
    ok = text_decode(text, path, known->bytes, known->size, error);
  else
    ok = text_load(text, path, error);
  if (!ok) {
    sandbox->sources.count--;
    free(text);
    return NULL;
  }

  if (!require_utf8_outside_comments(text, code_start(text), error))
    return NULL;
  return text;
}

/* Pushes the compiled file, or raises an error. Its text is read, unless it is `known` already. */
void sandbox_load_text(lua_State *lua, const char *path, const Text *known) {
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
  lua_remove(lua, -2); /* the chunk's name */
}

/* As sandbox_load_text, but with trust the file may be precompiled. */
void sandbox_load_file(lua_State *lua, const char *path) {
  bool is_bytecode = sandbox_of(lua)->settings->trusted && path_starts_with(path, LUA_SIGNATURE);
  if (!is_bytecode) {
    sandbox_load_text(lua, path, NULL);
    return;
  }

  if (luaL_loadfilex(lua, path, "b") != LUA_OK)
    lua_error(lua);
}

void sandbox_load_script(lua_State *lua, const Text *text) {
  if (text)
    sandbox_load_text(lua, sandbox_of(lua)->path, text);
  else
    sandbox_load_file(lua, sandbox_of(lua)->path);
}

bool sandbox_list_sources(const Sandbox *sandbox, Paths *paths) {
  if (!paths_add(paths, sandbox->path))
    return false;
  ARRAY_EACH (source, &sandbox->sources)
    if (!paths_add(paths, (*source)->path))
      return false;
  return true;
}

static void compile(lua_State *lua, void *text) {
  sandbox_load_script(lua, text);
}

bool sandbox_compile(const Text *text, Error *error) {
  ScriptSettings settings = {0};
  Sandbox *sandbox = sandbox_new(text->path, &settings, NULL, error);
  if (!sandbox)
    return false;

  bool ok = sandbox_call(sandbox, compile, (void *)text, error);
  sandbox_free(sandbox);
  return ok;
}
