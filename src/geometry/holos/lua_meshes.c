/* The Lua modules `mesh` and `repository`. */
#include "geometry/holos/lua_api.h"

#include "base/path.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char mesh_type[] = "mesh";
static const char handle_type[] = "repository file";

/* The one user value of both types: a mesh's chunk, or the whole of a handle's file. So Lua owns
 * those bytes, and they count against its limit. */
enum { CONTENTS = 1 };

/* As Linux's PATH_MAX. */
enum { LONGEST_PATH = 4096 };

typedef struct {
  const uint8_t *bytes;  /* NULL once it is closed */
  size_t size, position; /* position <= size */
  FILE *file; /* only while it is being read, so that the finaliser closes it after an error */
  char path[];
} Handle;

/* nil and a message, as from Lua's io library. */
static int return_failure(lua_State *lua, const char *path, const char *problem) {
  lua_pushnil(lua);
  lua_pushfstring(lua, "%s: %s", path, problem);
  return 2;
}

static Handle *check_open_handle(lua_State *lua, int index) {
  Handle *handle = luaL_checkudata(lua, index, handle_type);
  if (!handle->bytes)
    sandbox_raise(lua, "%s has been closed", handle->path);
  return handle;
}

/* handle:close() */
static int handle_close(lua_State *lua) {
  Handle *handle = luaL_checkudata(lua, 1, handle_type);
  if (handle->file)
    fclose(handle->file);
  handle->file = NULL;

  handle->bytes = NULL;
  lua_pushnil(lua);
  lua_setiuservalue(lua, 1, CONTENTS);

  lua_pushboolean(lua, true);
  return 1;
}

/* handle:seek([whence [, offset]]) */
static int handle_seek(lua_State *lua) {
  static const char *const origin_names[] = {"set", "cur", "end", NULL};
  Handle *handle = check_open_handle(lua, 1);
  const size_t origins[] = {0, handle->position, handle->size};
  size_t origin = origins[luaL_checkoption(lua, 2, "cur", origin_names)];

  /* A position before the start wraps round to one far past the end. */
  size_t position = origin + (size_t)luaL_optinteger(lua, 3, 0);
  if (position > handle->size)
    return return_failure(lua, handle->path, "that position is outside the file");

  handle->position = position;
  lua_pushinteger(lua, (lua_Integer)position);
  return 1;
}

/* handle:read(count) */
static int handle_read(lua_State *lua) {
  Handle *handle = check_open_handle(lua, 1);
  lua_Integer wanted = luaL_checkinteger(lua, 2);
  luaL_argcheck(lua, wanted >= 0, 2, "the count is negative");

  size_t size = MIN((size_t)wanted, handle->size - handle->position);
  if (handle->position == handle->size)
    lua_pushnil(lua);
  else
    lua_pushlstring(lua, (const char *)handle->bytes + handle->position, size);
  handle->position += size;
  return 1;
}

static Handle *push_handle(lua_State *lua, const char *name) {
  char *resolved = path_resolve(sandbox_of(lua)->path, name);
  if (!resolved)
    sandbox_raise(lua, "out of memory");

  /* The path passes through a C buffer, since pushing it may raise an error. */
  char path[LONGEST_PATH];
  size_t size = (size_t)snprintf(path, sizeof path, "%s", resolved) + 1;
  free(resolved);
  if (size > sizeof path)
    sandbox_raise(lua, "the path is too long");

  Handle *handle = lua_newuserdatauv(lua, sizeof *handle + size, 1);
  memset(handle, 0, sizeof *handle);
  memcpy(handle->path, path, size);
  luaL_setmetatable(lua, handle_type);
  return handle;
}

/* A missing file outside the folder gets the same answer as one that is there. */
static bool is_forbidden(const Sandbox *sandbox, const char *name, const char *path, bool exists) {
  if (sandbox->settings->trusted)
    return false;

  bool may_leave = name[0] == '/' || strstr(name, "..");
  if (!exists && !may_leave)
    return false;
  return !path_is_within(path, sandbox->folder);
}

/* Reads the open file of the handle on top of the stack, and closes it. */
static bool read_contents(lua_State *lua, Handle *handle, size_t size) {
  uint8_t *bytes = lua_newuserdatauv(lua, size, 0);
  lua_setiuservalue(lua, -2, CONTENTS);
  handle->size = fread(bytes, 1, size, handle->file);
  handle->bytes = bytes;

  fclose(handle->file);
  handle->file = NULL;
  return handle->size == size;
}

/* repository.open(name) */
static int repository_open(lua_State *lua) {
  const char *name = luaL_checkstring(lua, 1);
  Handle *handle = push_handle(lua, name);

  struct stat status;
  bool exists = !stat(handle->path, &status);
  if (is_forbidden(sandbox_of(lua), name, handle->path, exists))
    return return_failure(lua, name, "there is no such file in or below the script's folder");
  if (exists && !S_ISREG(status.st_mode))
    return return_failure(lua, name, "this is not a plain file");

  Error error;
  handle->file = path_open(handle->path, &error);
  if (!handle->file)
    return return_failure(lua, name, error.text);

  Recorder *recorder = sandbox_owner(lua);
  if (!paths_add(&recorder->holos->inputs, handle->path))
    sandbox_raise(lua, "out of memory");
  if (!read_contents(lua, handle, exists ? (size_t)status.st_size : 0))
    return return_failure(lua, name, "the file cannot be read");
  return 1;
}

/* Pushes a copy of the next chunk of the handle, which is at `index`. */
static bool push_chunk_of_handle(lua_State *lua, int index, Handle *handle, Error *error) {
  lua_getiuservalue(lua, index, CONTENTS); /* a finaliser could close the handle meanwhile */
  Chunk chunk;
  if (!chunk_read(&chunk, handle->bytes, handle->size, handle->position, error))
    return false;

  handle->position += chunk.size;
  void *copy = lua_newuserdatauv(lua, chunk.size, 0);
  memcpy(copy, chunk.bytes, chunk.size);
  return true;
}

/* mesh:load(table or handle) */
static int load_mesh(lua_State *lua) {
  enum { MESH = 1, SOURCE };
  luaL_checkudata(lua, MESH, mesh_type);
  /* As in mesh(repository.open(path)), which passes its nil and message on. */
  if (lua_gettop(lua) == SOURCE + 1 && lua_isnil(lua, SOURCE))
    return 2;

  if (lua_istable(lua, SOURCE)) {
    push_chunk_of_table(lua, SOURCE);
  } else if (luaL_testudata(lua, SOURCE, handle_type)) {
    Handle *handle = check_open_handle(lua, SOURCE);
    Error error;
    if (!push_chunk_of_handle(lua, SOURCE, handle, &error))
      return return_failure(lua, handle->path, error.text);
  } else {
    sandbox_raise(lua,
                  "a mesh is loaded from a table, or a handle from repository.open, not from %s",
                  luaL_typename(lua, SOURCE));
  }

  lua_setiuservalue(lua, MESH, CONTENTS);
  lua_settop(lua, MESH);
  return 1;
}

/* mesh.new([table or handle]) */
static int new_mesh(lua_State *lua) {
  if (!lua_gettop(lua))
    lua_newtable(lua);

  lua_newuserdatauv(lua, 0, 1);
  luaL_setmetatable(lua, mesh_type);
  lua_insert(lua, 1);
  return load_mesh(lua);
}

/* mesh([table or handle]) */
static int call_mesh_module(lua_State *lua) {
  lua_remove(lua, 1);
  return new_mesh(lua);
}

void push_chunk_of_mesh(lua_State *lua, int index) {
  if (lua_istable(lua, index)) {
    push_chunk_of_table(lua, index);
    return;
  }

  luaL_checkudata(lua, index, mesh_type);
  if (lua_getiuservalue(lua, index, CONTENTS) != LUA_TUSERDATA)
    sandbox_raise(lua, "the mesh was never loaded");
}

/* The metatable is also the table of methods. */
static void define_type(lua_State *lua, const char *name, const luaL_Reg *methods) {
  luaL_newmetatable(lua, name);
  luaL_setfuncs(lua, methods, 0);
  lua_pushvalue(lua, -1);
  lua_setfield(lua, -2, "__index");
  lua_pushstring(lua, name);
  lua_setfield(lua, -2, "__metatable");
  lua_pop(lua, 1);
}

static void open_mesh(lua_State *lua) {
  static const luaL_Reg methods[] = {{"load", load_mesh}, {0}};
  static const luaL_Reg functions[] = {{"new", new_mesh}, {"load", load_mesh}, {0}};
  define_type(lua, mesh_type, methods);

  luaL_newlib(lua, functions);
  lua_newtable(lua);
  lua_pushcfunction(lua, call_mesh_module);
  lua_setfield(lua, -2, "__call");
  lua_setmetatable(lua, -2);
  lua_setglobal(lua, "mesh");
}

static void open_repository(lua_State *lua) {
  static const luaL_Reg methods[] = {
      {"close", handle_close}, {"__close", handle_close}, {"__gc", handle_close},
      {"seek", handle_seek},   {"read", handle_read},     {0},
  };
  define_type(lua, handle_type, methods);

  lua_newtable(lua);
  lua_pushcfunction(lua, repository_open);
  lua_setfield(lua, -2, "open");
  lua_setglobal(lua, "repository");
}

void open_mesh_modules(lua_State *lua) {
  open_mesh(lua);
  open_repository(lua);
}
