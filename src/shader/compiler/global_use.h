/* Tells from a chunk's bytecode, without running it, whether it uses a global or a module. */
#pragma once

#include "shader/compiler/bytecode.h"

/* Whether any function of the chunk reads the global `name`, or requires the module. A chunk that
 * computes which one it wants, as in _G[key], counts if it also holds the name as a string. */
bool chunk_uses_global(Workspace *space, const Proto *chunk, const char *name);
