/* Runs a holos script, and records what it draws. */
#include "geometry/holos/lua_api.h"

#include <string.h>

/* About what a call will take up once it is in a draw list and on a screen. */
static size_t memory_to_draw(const Chunk *chunk) {
  enum { FOR_CALL = 512, FOR_CHUNK_BYTE = 3, FOR_VERTEX = 112, FOR_SHAPE = 56 };
  size_t bytes = FOR_CALL + FOR_CHUNK_BYTE * chunk->size;
  for (size_t i = 0; i < chunk->count; i++) {
    const Submesh *submesh = &chunk->submeshes[i];
    size_t indices_per_shape = submesh->primitive == TRIANGLES ? 3 : 1;
    bytes += (size_t)FOR_VERTEX * submesh->vertex_count;
    bytes += (size_t)FOR_SHAPE * submesh_length(submesh) / indices_per_shape;
  }
  return bytes;
}

/* False without memory. */
static bool add_call(Recorder *recorder, const Chunk *chunk) {
  Holos *holos = recorder->holos;
  if (recorder->has_new_view && !array_push(&holos->views, recorder_view(recorder)))
    return false;
  if (!array_reserve(&holos->chunks, chunk->size))
    return false;

  HolosCall call = {.offset = holos->chunks.count,
                    .view = holos->views.count - 1,
                    .is_wireframe = recorder->is_wireframe};
  if (!array_push(&holos->calls, call))
    return false;

  memcpy(holos->chunks.items + holos->chunks.count, chunk->bytes, chunk->size);
  holos->chunks.count += chunk->size;
  recorder->has_new_view = false;
  return true;
}

/* The chunk is on top of the stack. */
static int record(lua_State *lua) {
  Chunk chunk;
  chunk_view(&chunk, lua_touserdata(lua, -1));
  sandbox_charge(lua, memory_to_draw(&chunk));
  if (!add_call(sandbox_owner(lua), &chunk))
    sandbox_raise(lua, "out of memory");
  return 0;
}

/* holos.triangles(declaration, vertices) and its like. The upvalue is the primitive. */
static int draw_primitive(lua_State *lua) {
  enum { DECLARATION = 1, VERTICES, EXTRA };
  luaL_argcheck(lua, !lua_istable(lua, EXTRA), EXTRA, "only a mesh takes indices");
  lua_settop(lua, VERTICES);

  Primitive primitive = (Primitive)lua_tointeger(lua, lua_upvalueindex(1));
  push_chunk_of_call(lua, primitive, DECLARATION, VERTICES);
  return record(lua);
}

/* holos.mesh(mesh or table) */
static int draw_mesh(lua_State *lua) {
  /* As in holos.mesh(mesh(handle)) when the loader has failed. */
  if (lua_isnil(lua, 1) && lua_type(lua, 2) == LUA_TSTRING)
    sandbox_raise(lua, "%s", lua_tostring(lua, 2));

  push_chunk_of_mesh(lua, 1);
  return record(lua);
}

static void open_holos_module(lua_State *lua) {
  lua_newtable(lua);
  luaL_setfuncs(lua, view_functions, 0);
  for (Primitive primitive = 0; primitive < PRIMITIVE_COUNT; primitive++) {
    lua_pushinteger(lua, primitive);
    lua_pushcclosure(lua, draw_primitive, 1);
    lua_setfield(lua, -2, primitive_name(primitive));
  }
  lua_pushcfunction(lua, draw_mesh);
  lua_setfield(lua, -2, "mesh");
  lua_setglobal(lua, "holos");
}

static void run_top_level(lua_State *lua, void *text) {
  open_holos_module(lua);
  open_mesh_modules(lua);
  lua_register(lua, "lilac_param", sandbox_parameter);

  sandbox_load_script(lua, text);
  lua_call(lua, 0, 0);
}

static bool run_in_sandbox(Sandbox *sandbox, const Text *text, Holos *holos, Error *error) {
  if (!sandbox_call(sandbox, run_top_level, (void *)text, error))
    return false;
  if (!sandbox_list_sources(sandbox, &holos->inputs))
    return fail_memory(error);
  return true;
}

bool holos_run_script(Holos *holos, const char *path, const Text *text, const HolosTarget *target,
                      Error *error) {
  *holos = (Holos){0};
  Recorder recorder = {.holos = holos,
                       .target = target,
                       .projection = matrix_identity(),
                       .camera = matrix_identity()};
  if (!array_push(&holos->views, recorder_view(&recorder)))
    return fail_memory(error);

  Sandbox *sandbox = sandbox_new(path, target->settings, &recorder, error);
  if (!sandbox)
    return false;

  bool ok = run_in_sandbox(sandbox, text, holos, error);
  sandbox_free(sandbox);
  return ok;
}
