/* The state of one attempt to compile, and what its parts offer each other. */
#pragma once

#include "shader/compiler/value.h"
#include "shader/compiler/vector.h"

/* Every table field and captured variable that has been written. It is never changed in place, so
 * a branch copies it for nothing. NULL is the heap as the top level left it. */
typedef const struct HeapNode *Heap;

/* The lanes that have come this way, and what they have written. No lanes is a dead end. */
typedef struct {
  Ref lanes;
  Heap heap;
} Path;

/* A loop, named so that it is known again in a later attempt. */
typedef struct {
  int first_line, code_size, first, last;
} LoopName;

enum { MOST_ATTEMPTS = 8, MOST_LIBRARY_FUNCTIONS = 200 };

/* What outlives an attempt. */
typedef struct {
  struct {
    lua_CFunction function;
    char name[32];
  } library[MOST_LIBRARY_FUNCTIONS];
  size_t library_count;
  LoopName unrolled[MOST_ATTEMPTS]; /* loops that failed as real loops */
  int unrolled_count;
  LoopName suspect; /* the latest real loop */
  bool has_suspect, has_effect;
  long steps;
  const Proto *proto; /* the instruction being traced */
  int pc;
} Session;

struct Compiler {
  Workspace *space;
  Ir *ir;
  lua_State *lua;
  const VectorRequest *request;
  Session *session;

  Path path;
  Ref redo; /* the lanes for the interpreter; within a loop, those of this round */
  int depth;

  ARRAY(Slot *) slots;
  Interned slots_by_key, resource_reads;
  uint32_t object_count, stamp;
  const Value *simple[TRUE + 1];
  Object *unknown_string;
};

#define refuse(c, ...) give_up((c)->space, __VA_ARGS__)

/* For what no other attempt could compile either. */
#define refuse_effect(c, ...) ((c)->session->has_effect = true, refuse(c, __VA_ARGS__))

/* Counts work against the budget. */
void spend(Compiler *c, size_t steps);

/* flow.c: errors, and branches within one instruction. */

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
  Ref condition;
  Path joined;
  Values results;
} Fork;

Fork fork_begin(Compiler *c);
bool fork_case(Fork *fork, Ref condition);
void fork_yield(Fork *fork, Values results);
Values fork_end(Fork *fork);

enum { MOST_FORKS = 64 };

/* Calls `handler` with argument `index` a constant, once for each that it may be. */
typedef Values (*BuiltinTracer)(Compiler *c, Values arguments, int variant);
Values for_each_case(Compiler *c, BuiltinTracer handler, Values arguments, int variant, int index);

/* objects.c: between Lua's values and ours. */

void objects_start(Compiler *c);
Object *object_make(Compiler *c, int type);
Constant constant_pop(Compiler *c);
void constant_push(Compiler *c, Constant constant);
Constant constant_string(Compiler *c, const char *chars, size_t size);
const Value *value_string(Compiler *c, const char *chars);
const Value *value_c_function(Compiler *c, lua_CFunction function);

/* Reads the bytecode and the upvalues of a Lua function that the top level left. */
void object_load_function(Compiler *c, Object *function);

static inline Constant constant_int(int64_t value) {
  return (Constant){INTEGER, {.scalar.i = value}};
}
static inline Constant constant_object(Object *object) {
  return (Constant){OBJECT, {.object = object}};
}

/* heap.c */

struct Slot {
  uint32_t id;
  Object *owner;
  Constant key;    /* ABSENT for a cell's value or a table's metatable */
  bool was_read;   /* as the top level left it */
  bool is_written; /* on some path */
  const Value *initial;
};

Slot *slot_of(Compiler *c, Object *owner, Constant key);
Slot *own_slot(Compiler *c, Object *owner);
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

/* numbers.c: both operands are numbers. `op` is LUA_OPADD or one of its kin. */

const Value *number_arithmetic(Compiler *c, int op, const Value *a, const Value *b);
Ref number_compare(Compiler *c, Op op, const Value *a, const Value *b); /* OP_LT, OP_LE or OP_EQ */

/* The integer, in the lanes of `is_exact`. */
Ref number_to_integer(Compiler *c, const Value *number, Ref *is_exact);

/* A whole float as an integer in the lanes where it fits. */
const Value *number_from_whole(Compiler *c, Ref whole);

/* operators.c: any values, metamethods included. */

const Value *value_arithmetic(Compiler *c, int op, const Value *a, const Value *b);
Ref value_less(Compiler *c, const Value *a, const Value *b, bool or_equal);
Ref value_raw_equal(Compiler *c, const Value *a, const Value *b);
Ref value_equal(Compiler *c, const Value *a, const Value *b);
const Value *value_concatenate(Compiler *c, const Value *a, const Value *b);
const Value *value_length(Compiler *c, const Value *value);

/* indexing.c and raw_tables.c */

const Value *value_index(Compiler *c, const Value *object, const Value *key);
void value_store(Compiler *c, const Value *object, const Value *key, const Value *value);
const Value *value_metatable(Compiler *c, const Value *value);
const Value *value_metafield(Compiler *c, const Value *value, const char *name);

/* The first argument of these may only be tables. */
const Value *table_raw_get(Compiler *c, const Value *tables, const Value *key);
void table_raw_set(Compiler *c, const Value *tables, const Value *key, const Value *value);
const Value *table_raw_length(Compiler *c, const Value *tables);

/* A whole float is the same key as its integer. */
Constant key_normalised(Constant key);

/* calls.c */

Values value_call(Compiler *c, const Value *function, Values arguments);

/* Has Lua itself call a pure C function, for every combination of its arguments' cases. False if
 * there are too many, or one is a table and `takes_tables` is false. */
bool call_for_real(Compiler *c, const Value *function, Values arguments, bool takes_tables,
                   Values *results);

/* trace.c */

Values trace_function(Compiler *c, Object *function, Values arguments);
