/* The C functions that the compiler knows: Lua's libraries and the script API. */
#pragma once

#include "shader/compiler/flow.h"

struct Builtin {
  const char *name;      /* NULL ends a list */
  BuiltinTracer handler; /* NULL if Lua itself can call it for each case of its arguments */
  int variant;
  bool needs_cases; /* it has no result but by trying each case, so it may try more of them */
  const ScriptFunction *script_function; /* if it is one; that then has the tracer */
};

extern const Builtin base_builtins[], math_builtins[], string_builtins[], table_builtins[];

/* Learns where each function of the libraries is. False if memory runs out. */
bool builtins_find(Session *session);

/* Sets the builtin and the name of the object for the C function on top of the stack. */
void builtin_identify(Compiler *c, Object *object);

/* Every lane must have all of the arguments. */
Values builtin_call(Compiler *c, Object *function, Values arguments);

/* A function of the libraries, by its name in these lists, whatever became of its global. */
const Value *builtin_named(Compiler *c, const char *name);

/* Each raises an error in the lanes where the argument is of another type. Where no lane is left,
 * the result is still of the type, so that the caller need not check. */
const Value *number_argument(Compiler *c, Values arguments, int index);
const Value *table_argument(Compiler *c, Values arguments, int index);
const Value *any_argument(Compiler *c, Values arguments, int index);

/* Whether the argument is the same in all lanes; a missing one is nil. */
bool constant_argument(Compiler *c, Values arguments, int index, Constant *constant);

/* In all current lanes. It gives no results, for a tracer to return. */
Values raise_error(Compiler *c);
