/* Values that are one of a list of constants. */
#pragma once

#include "shader/compiler/value.h"

/* The constants that a value may be, and the index of each lane's. There is at least one. */
typedef struct {
  Ref index;
  size_t count;
  const Constant *items;
} Cases;

/* The list is copied. */
const Options *options_new(Compiler *c, Object *const *items, size_t count);

/* The lanes in which it is this object, or an object of this type. */
Ref value_is_object(Compiler *c, const Value *value, const Object *object);
Ref value_has_type(Compiler *c, const Value *value, int type);
bool value_may_have_type(const Value *value, int type);

/* The value for lanes that are known to have this type, or known not to. */
const Value *value_only_type(Compiler *c, const Value *value, int type, bool has_it);

/* Whether it is the same in all lanes. */
bool value_as_constant(const Value *value, Constant *constant);

/* False if there would be more than `limit` cases of an integer, or any of a varying float. */
bool value_cases(Compiler *c, const Value *value, size_t limit, Cases *cases);
const Value *value_of_cases(Compiler *c, Cases cases);
Ref case_is(Compiler *c, Cases cases, size_t index);
