/* The places that a render function can write, and the rule that it keeps no state: nothing that
 * one path writes may be read, as the top level left it, by any other. */
#pragma once

#include "shader/compiler/compiler.h"

/* There is one for each owner and key. What it holds is in the heap of each path. */
struct Slot {
  uint32_t id;
  Object *owner;
  Constant key;    /* ABSENT for a cell's value or a table's metatable */
  bool was_read;   /* as the top level left it */
  bool is_written; /* on some path */
  const Value *initial;
};

Slot *slot_of(Compiler *c, Object *owner, Constant key);

/* A cell's value, or a table's metatable. */
Slot *own_slot(Compiler *c, Object *owner);

/* These work on the current path. Each refuses what would keep state. */
const Value *slot_read(Compiler *c, Slot *slot);
void slot_write(Compiler *c, Slot *slot, const Value *value);
void note_whole_read(Compiler *c, Object *table);
void note_length_read(Compiler *c, Object *table);

/* What the slot holds in this heap, without counting as a read. */
const Value *heap_peek(Compiler *c, Heap heap, const Slot *slot);
Heap heap_with(Compiler *c, Heap heap, const Slot *slot, const Value *value);
Heap heap_join(Compiler *c, const Join *join, Heap first, Heap second);

/* Visits each slot that the two heaps hold differently. */
void heap_differences(Compiler *c, Heap first, Heap second,
                      void (*visit)(void *context, Slot *slot), void *context);
