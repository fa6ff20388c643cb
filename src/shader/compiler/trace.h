/* Follows every path through a Lua function, or through one round of a loop. */
#pragma once

#include "shader/compiler/frame.h"

/* The function's bytecode must have been read. The lanes that return become the current path. */
Values trace_function(Compiler *c, Object *function, Values arguments);

/* Follows the edge up to `last`, and returns the edges that leave or come back to it. */
Edges trace_round(Frame *frame, Edge start, int last);
