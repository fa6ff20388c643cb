/* The shape of a loop's variable: all that it may be at the start of a round. */
#pragma once

#include "vector/compiler.h"

typedef struct Shape Shape;

typedef struct {
  Constant key;
  Shape *shape;
} ShapeField;

/* Tables that the loop itself makes cannot be listed, so one copy stands for whichever of them the
 * variable holds. Its fields are variables in turn. */
struct Shape {
  unsigned kinds;
  const char *problem;
  ARRAY(Object *) objects;
  bool has_copy;
  ARRAY(ShapeField) fields;

  Value variables; /* of the round being traced */
};

/* A value and the heap that its tables are in. Objects from `first_new` on were made in the loop.
 */
typedef struct {
  const Value *value;
  Heap heap;
  uint32_t first_new;
} Holding;

/* Makes the shape admit the value too. Returns whether it had to change. */
bool shape_widen(Compiler *c, Shape *shape, Holding holding);

/* The variable at the start of any round. `first` may be NULL for a copy's field. */
const Value *shape_begin(Compiler *c, Shape *shape, Loop *loop, const Value *first, Range integers);

/* Says what it is in the next round. The shape must admit that. */
void shape_carry(Compiler *c, const Shape *shape, Holding next);
