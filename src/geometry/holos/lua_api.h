/* The parts of the Lua interface: tables to chunks, the mesh and repository modules, and views. */
#pragma once

#include "geometry/holos/holos.h"

#include <lauxlib.h>

/* The sandbox's owner while a script runs. */
typedef struct {
  Holos *holos;
  const HolosTarget *target;
  Matrix projection, camera;
  Vec3 mirror; /* -1 along each axis that holos.ortho has turned round; zeros after holos.view */
  bool has_new_view; /* since the last drawing call */
  bool is_wireframe;
} Recorder;

/* Each pushes a chunk as a block of userdata, or raises an error that names the submesh, vertex and
 * field. `table`, `declaration` and `vertices` are positive indices into the stack. */
void push_chunk_of_table(lua_State *lua, int table);
void push_chunk_of_call(lua_State *lua, Primitive primitive, int declaration, int vertices);

/* Pushes the chunk of a mesh object, or of a table. */
void push_chunk_of_mesh(lua_State *lua, int index);

/* Sets the globals `mesh` and `repository`. */
void open_mesh_modules(lua_State *lua);

/* For the table `holos`. */
extern const luaL_Reg view_functions[];

View recorder_view(const Recorder *recorder);
