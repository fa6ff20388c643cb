/* Tables without their metamethods. */
#pragma once

#include "shader/compiler/compiler.h"

/* `tables` may be nothing but tables. */
const Value *table_raw_get(Compiler *c, const Value *tables, const Value *key);
void table_raw_set(Compiler *c, const Value *tables, const Value *key, const Value *value);
const Value *table_raw_length(Compiler *c, const Value *tables);

/* Of any value. Nil in the lanes that have none. */
const Value *value_metatable(Compiler *c, const Value *value);

/* A whole float is the same key as its integer. */
Constant key_normalised(Constant key);
