/* The mesh and repository modules. A mesh object's user value is its chunk, and a handle's is the
 * whole of its file. */
#include "geometry/holos/lua_api.h"

#include "base/path.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char mesh_type[] = "mesh", handle_type[] = "repository file";

typedef struct {
  const uint8_t *bytes; /* NULL once it is closed */
  size_t size, position;
  FILE *file; /* only while it is being read */
  char path[];
} Handle;

static int return_failure(lua_State *lua, const char *path, const char *problem) {
  lua_pushnil(lua);
  lua_pushfstring(lua, "%s: %s", path, problem);
  return 2;
}

static Handle *open_handle(lua_State *lua, int index) {
  Handle *handle = luaL_checkudata(lua, index, handle_type);
  if (!handle->bytes)
    sandbox_raise(lua, "%s has been closed", handle->path);
  return handle;
}

static int handle_close(lua_State *lua) {
  Handle *handle = luaL_checkudata(lua, 1, handle_type);
  if (handle->file)
    fclose(handle->file);
  handle->file = NULL, handle->bytes = NULL;
  lua_pushnil(lua);
  lua_setiuservalue(lua, 1, 1);
  lua_pushboolean(lua, true);
  return 1;
}

static int handle_seek(lua_State *lua) {
  Handle *handle = open_handle(lua, 1);
  const size_t origins[] = {0, handle->position, handle->size};
  size_t position =
      origins[luaL_checkoption(lua, 2, "cur", (const char *const[]){"set", "cur", "end", NULL})] +
      (size_t)luaL_optinteger(lua, 3, 0);
  if (position > handle->size)
    return return_failure(lua, handle->path, "that position is outside the file");
  lua_pushinteger(lua, (lua_Integer)(handle->position = position));
  return 1;
}

static int handle_read(lua_State *lua) {
  Handle *handle = open_handle(lua, 1);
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
  /* The path passes through a C buffer, since pushing it may raise an error. */
  char path[4096];
  char *resolved = path_resolve(sandbox_of(lua)->path, name);
  if (!resolved)
    sandbox_raise(lua, "out of memory");
  size_t size = (size_t)snprintf(path, sizeof path, "%s", resolved) + 1;
  free(resolved);
  if (size > sizeof path)
    sandbox_raise(lua, "the path is too long");
  Handle *handle = memset(lua_newuserdatauv(lua, sizeof *handle + size, 1), 0, sizeof *handle);
  memcpy(handle->path, path, size);
  luaL_setmetatable(lua, handle_type);
  return handle;
}

static int repository_open(lua_State *lua) {
  const Sandbox *sandbox = sandbox_of(lua);
  const char *name = luaL_checkstring(lua, 1);
  Handle *handle = push_handle(lua, name);
  struct stat status;
  bool exists = !stat(handle->path, &status);
  bool may_leave = name[0] == '/' || strstr(name, "..");
  /* A missing file outside the folder gets the same answer as one that is there. */
  if (!sandbox->settings->trusted && (exists || may_leave) &&
      !path_is_within(handle->path, sandbox->folder))
    return return_failure(lua, name, "there is no such file in or below the script's folder");
  if (exists && !S_ISREG(status.st_mode))
    return return_failure(lua, name, "this is not a plain file");
  Error error;
  if (!(handle->file = path_open(handle->path, &error)))
    return return_failure(lua, name, error.text);
  if (!paths_add(&((Recorder *)sandbox_owner(lua))->holos->inputs, handle->path))
    sandbox_raise(lua, "out of memory");
  size_t size = exists ? (size_t)status.st_size : 0;
  uint8_t *bytes = lua_newuserdatauv(lua, size, 0);
  lua_setiuservalue(lua, -2, 1);
  handle->size = fread(bytes, 1, size, handle->file);
  handle->bytes = bytes;
  fclose(handle->file);
  handle->file = NULL;
  return handle->size == size ? 1 : return_failure(lua, name, "the file cannot be read");
}

/* Takes the mesh and then its source. */
static int load_mesh(lua_State *lua) {
  luaL_checkudata(lua, 1, mesh_type);
  /* As in mesh(repository.open(path)), which passes a failure on. */
  if (lua_gettop(lua) == 3 && lua_isnil(lua, 2))
    return 2;
  if (lua_istable(lua, 2)) {
    push_chunk_of_table(lua, 2);
  } else {
    if (!luaL_testudata(lua, 2, handle_type))
      sandbox_raise(lua,
                    "a mesh is loaded from a table, or a handle from repository.open, not from %s",
                    luaL_typename(lua, 2));
    Handle *handle = open_handle(lua, 2);
    lua_getiuservalue(lua, 2, 1); /* a finaliser could close the handle meanwhile */
    Chunk chunk;
    Error error;
    if (!chunk_read(&chunk, handle->bytes, handle->size, handle->position, &error))
      return return_failure(lua, handle->path, error.text);
    handle->position += chunk.size;
    memcpy(lua_newuserdatauv(lua, chunk.size, 0), chunk.bytes, chunk.size);
  }
  lua_setiuservalue(lua, 1, 1);
  lua_settop(lua, 1);
  return 1;
}

static int new_mesh(lua_State *lua) {
  if (!lua_gettop(lua))
    lua_newtable(lua);
  lua_newuserdatauv(lua, 0, 1);
  luaL_setmetatable(lua, mesh_type);
  lua_insert(lua, 1);
  return load_mesh(lua);
}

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
  if (lua_getiuservalue(lua, index, 1) != LUA_TUSERDATA)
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

void open_mesh_modules(lua_State *lua) {
  static const luaL_Reg mesh_functions[] = {{"new", new_mesh}, {"load", load_mesh}, {0}};
  define_type(lua, mesh_type, mesh_functions + 1);
  define_type(lua, handle_type,
              (const luaL_Reg[]){{"close", handle_close},
                                 {"__close", handle_close},
                                 {"__gc", handle_close},
                                 {"seek", handle_seek},
                                 {"read", handle_read},
                                 {0}});
  luaL_newlib(lua, mesh_functions);
  lua_newtable(lua);
  lua_pushcfunction(lua, call_mesh_module);
  lua_setfield(lua, -2, "__call");
  lua_setmetatable(lua, -2);
  lua_setglobal(lua, "mesh");
  lua_newtable(lua);
  lua_pushcfunction(lua, repository_open);
  lua_setfield(lua, -2, "open");
  lua_setglobal(lua, "repository");
}
