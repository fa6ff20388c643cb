/* Indexing and assignment on any values, metamethods included. */
#pragma once

#include "shader/compiler/compiler.h"

const Value *value_index(Compiler *c, const Value *object, const Value *key);
void value_store(Compiler *c, const Value *object, const Value *key, const Value *value);

/* Nil in the lanes that have no metatable, or no such field in it. */
const Value *value_metafield(Compiler *c, const Value *value, const char *name);
