/* Between Lua's values and the compiler's. */
#pragma once

#include "shader/compiler/compiler.h"

/* Empties the Lua stack, and takes its bottom for the rest of the attempt. */
void objects_start(Compiler *c);

/* A table, function or cell that the render function makes. */
Object *object_make(Compiler *c, int type);

/* From and to the top of the Lua stack. One Lua value is always the same object. */
Constant constant_pop(Compiler *c);
void constant_push(Compiler *c, Constant constant);

Constant constant_string(Compiler *c, const char *chars, size_t size);
const Value *value_string(Compiler *c, const char *chars);
const Value *value_c_function(Compiler *c, lua_CFunction function);

/* Reads the bytecode and the upvalues of a Lua function that the top level left. */
void object_load_function(Compiler *c, Object *function);

static inline Constant constant_int(int64_t value) {
  return (Constant){INTEGER, {.scalar.i = value}};
}

static inline Constant constant_object(Object *object) {
  return (Constant){OBJECT, {.object = object}};
}
