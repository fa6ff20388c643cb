/* Lua's operators on any values, metamethods included. */
#pragma once

#include "shader/compiler/compiler.h"

/* `op` is LUA_OPADD or one of its kin. A unary one is given its operand twice. */
const Value *value_arithmetic(Compiler *c, int op, const Value *a, const Value *b);

/* Each gives the lanes in which the comparison holds. */
Ref value_less(Compiler *c, const Value *a, const Value *b, bool or_equal);
Ref value_raw_equal(Compiler *c, const Value *a, const Value *b);
Ref value_equal(Compiler *c, const Value *a, const Value *b);

const Value *value_concatenate(Compiler *c, const Value *a, const Value *b);
const Value *value_length(Compiler *c, const Value *value);
