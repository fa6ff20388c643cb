/* The pattern of a loop's variable: all that it may be at the start of a round. */
#pragma once

#include "shader/compiler/compiler.h"

typedef struct Pattern Pattern;

typedef struct {
  Constant key;
  Pattern *pattern;
} PatternField;

/* Tables that the loop itself makes cannot be listed, so one copy stands for whichever of them the
 * variable holds. Its fields are variables in turn. */
struct Pattern {
  unsigned kinds;
  const char *problem;
  ARRAY(Object *) objects;
  bool has_copy;
  ARRAY(PatternField) fields;

  Value variables; /* of the round being traced */
};

/* A value and the heap that its tables are in. */
typedef struct {
  const Value *value;
  Heap heap;
  uint32_t first_new; /* objects from this id on were made in the loop */
} Holding;

/* Makes the pattern admit the value too. Returns whether it had to change. */
bool pattern_widen(Compiler *c, Pattern *pattern, Holding holding);

/* The variable at the start of any round. `first` may be NULL for a copy's field. */
const Value *pattern_begin(Compiler *c, Pattern *pattern, Loop *loop, const Value *first,
                           Range integers);

/* Says what it is in the next round. The pattern must admit that. */
void pattern_carry(Compiler *c, const Pattern *pattern, Holding next);
