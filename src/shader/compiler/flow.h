/* Errors, and branches within one instruction. */
#pragma once

#include "shader/compiler/compiler.h"

/* These lanes raise an error, or all do. */
void raise_if(Compiler *c, Ref condition);
void raise_here(Compiler *c);

/* Raises an error in the lanes that have another kind, and returns the rest. */
const Value *require_kinds(Compiler *c, const Value *value, unsigned kinds);

/* Fork fork = fork_begin(c);
 * if (fork_case(&fork, condition)) fork_yield(&fork, ...);
 * ...
 * return fork_end(&fork);
 * The conditions exclude each other. Lanes of no case must have raised an error. */
typedef struct {
  Compiler *c;
  Path start;
  Ref condition;  /* of the case being traced */
  Path joined;    /* the cases that have yielded */
  Values results; /* and what they gave */
} Fork;

Fork fork_begin(Compiler *c);
bool fork_case(Fork *fork, Ref condition);
void fork_yield(Fork *fork, Values results);
Values fork_end(Fork *fork);

/* Each case is traced on its own, so this bounds what one instruction can cost. */
enum { MOST_FORKS = 64 };

/* `variant` tells apart the functions that share a tracer. */
typedef Values (*BuiltinTracer)(Compiler *c, Values arguments, int variant);

/* Calls `handler` with argument `index` a constant, once for each that it may be. */
Values for_each_case(Compiler *c, BuiltinTracer handler, Values arguments, int variant, int index);
