/* Calls: traced in place, or made by Lua itself while compiling. */
#pragma once

#include "shader/compiler/compiler.h"

Values value_call(Compiler *c, const Value *function, Values arguments);

/* Has Lua itself call a pure C function, for every combination of its arguments' cases. False if
 * there are too many, or one is a table and `takes_tables` is false. */
bool call_for_real(Compiler *c, const Value *function, Values arguments, bool takes_tables,
                   Values *results);
