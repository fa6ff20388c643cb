/* Compiles a Lua render function to a lane program, or says why it cannot.
 *
 * The function's bytecode is run once on symbols, down every path that a pixel could take. It is
 * compiled only if no path keeps state or has an effect, so the interpreter may redo any pixel, in
 * any order. It is asked to for each lane that would raise an error. */
#pragma once

#include "shader/compiler/script_function.h"
#include "shader/simd/program.h"

#include <lauxlib.h>

typedef struct {
  const char *function; /* a global's name */
  const ResourceSet *resources;
  const ScriptFunction *script_functions; /* ends with a NULL name */
  const InstructionSet *instruction_set;
} VectorRequest;

/* Start with a zeroed one, and free its workspace's arena at the end. The program lives in that
 * arena and points to the request's resources. Any number of threads may run it. */
typedef struct {
  Workspace space;
  const Program *program; /* NULL if the workspace has a reason instead */
  char source[1024];      /* where that reason lies, as lua_Debug names it */
  int line;
} VectorResult;

/* Changes nothing that the script can see. Call it in protected mode, with an empty stack. */
void vector_compile(lua_State *lua, const VectorRequest *request, VectorResult *result);
