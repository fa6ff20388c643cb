/* Lua's arithmetic and comparisons, for operands that are numbers in every lane. */
#pragma once

#include "shader/compiler/compiler.h"

/* `op` is LUA_OPADD or one of its kin. A unary one is given its operand twice. */
const Value *number_arithmetic(Compiler *c, int op, const Value *a, const Value *b);

/* `op` is OP_LT, OP_LE or OP_EQ. */
Ref number_compare(Compiler *c, Op op, const Value *a, const Value *b);

/* The integer, in the lanes of `is_exact`. */
Ref number_to_integer(Compiler *c, const Value *number, Ref *is_exact);

/* A whole float as an integer in the lanes where it fits. */
const Value *number_from_whole(Compiler *c, Ref whole);
