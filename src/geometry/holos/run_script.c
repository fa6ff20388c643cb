/* Runs a holos script, and records what it draws. */
#include "geometry/holos/lua_api.h"

#include <string.h>

/* About what a call will take up once it is in a draw list and on a screen. */
static size_t memory_to_draw(const Chunk *chunk) {
  enum { FOR_CALL = 512, FOR_VERTEX = 112, FOR_INDEX = 56 };
  size_t bytes = FOR_CALL + 3 * chunk->size;
  for (const Submesh *submesh = chunk->submeshes; submesh < chunk->submeshes + chunk->count;
       submesh++)
    bytes +=
        (size_t)FOR_VERTEX * submesh->vertex_count +
        (size_t)FOR_INDEX * submesh_length(submesh) / (submesh->primitive == TRIANGLES ? 3 : 1);
  return bytes;
}

/* The chunk is on top of the stack. */
static int record(lua_State *lua) {
  Recorder *recorder = sandbox_owner(lua);
  Holos *holos = recorder->holos;
  Chunk chunk;
  chunk_view(&chunk, lua_touserdata(lua, -1));
  sandbox_charge(lua, memory_to_draw(&chunk));
  bool ok = !recorder->has_new_view || array_push(&holos->views, recorder_view(recorder));
  if (!ok || !array_reserve(&holos->chunks, chunk.size) ||
      !array_push(&holos->calls,
                  (HolosCall){holos->chunks.count, holos->views.count - 1, recorder->is_wireframe}))
    sandbox_raise(lua, "out of memory");
  memcpy(holos->chunks.items + holos->chunks.count, chunk.bytes, chunk.size);
  holos->chunks.count += chunk.size;
  recorder->has_new_view = false;
  return 0;
}

static int draw_primitive(lua_State *lua) {
  luaL_argcheck(lua, !lua_istable(lua, 3), 3, "only a mesh takes indices");
  lua_settop(lua, 2);
  push_chunk_of_call(lua, (Primitive)lua_tointeger(lua, lua_upvalueindex(1)), 1, 2);
  return record(lua);
}

static int draw_mesh(lua_State *lua) {
  /* As in holos.mesh(mesh(handle)) when the loader has failed. */
  if (lua_isnil(lua, 1) && lua_type(lua, 2) == LUA_TSTRING)
    sandbox_raise(lua, "%s", lua_tostring(lua, 2));
  push_chunk_of_mesh(lua, 1);
  return record(lua);
}

static void run_top_level(lua_State *lua, void *text) {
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
  open_mesh_modules(lua);
  lua_register(lua, "lilac_param", sandbox_parameter);
  sandbox_load_script(lua, text);
  lua_call(lua, 0, 0);
}

bool holos_run_script(Holos *holos, const char *path, const Text *text, const HolosTarget *target,
                      Error *error) {
  *holos = (Holos){0};
  Recorder recorder = {holos, target, matrix_identity(), matrix_identity()};
  if (!array_push(&holos->views, recorder_view(&recorder)))
    return fail_memory(error);
  Sandbox *sandbox = sandbox_new(path, target->settings, &recorder, error);
  bool ok = sandbox && sandbox_call(sandbox, run_top_level, (void *)text, error) &&
            (sandbox_list_sources(sandbox, &holos->inputs) || fail_memory(error));
  sandbox_free(sandbox);
  return ok;
}
