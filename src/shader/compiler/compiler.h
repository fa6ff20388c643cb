/* The state that all stages of the compiler share. It belongs to the thread that is compiling. */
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

/* A C function of Lua's libraries, with a name such as "math.sin". */
typedef struct {
  lua_CFunction function;
  char name[32];
} LibraryFunction;

enum {
  MOST_RETRIES = 8,             /* each unrolls one more loop, and traces everything again */
  MOST_LIBRARY_FUNCTIONS = 200, /* more than Lua 5.4 has */
};

/* What outlives an attempt. */
typedef struct {
  LibraryFunction library[MOST_LIBRARY_FUNCTIONS];
  size_t library_count;

  LoopName unrolled[MOST_RETRIES]; /* loops that failed as real loops */
  int unrolled_count;
  LoopName suspect; /* the latest real loop */
  bool has_suspect, has_effect;

  long steps;         /* spent by all attempts together */
  const Proto *proto; /* with `pc`, the instruction being traced; NULL before the first */
  int pc;
} Session;

/* One attempt. All that it makes lives in the workspace, which the next attempt empties. */
struct Compiler {
  Workspace *space;
  Ir *ir;
  lua_State *lua;
  const VectorRequest *request;
  Session *session;

  Path path;
  Ref redo;  /* the lanes for the interpreter; within a loop, those of this round */
  int depth; /* of inlined calls */

  ARRAY(Slot *) slots; /* by id */
  Interned slots_by_key, resource_reads;
  size_t most_part_texts; /* in one list: the names or the materials of a form */
  uint32_t object_count;
  uint32_t stamp;                /* marks the objects that options_new has met in its list */
  const Value *simple[TRUE + 1]; /* by kind, the values with no payload; made on first use */
  Object *unknown_string;        /* stands for any text that is made from a varying number */
};

/* Ends the attempt with a reason for the script's author. It does not return. */
#define refuse(c, ...) give_up((c)->space, __VA_ARGS__)

/* The same, for what no other attempt could compile either. */
#define refuse_effect(c, ...)                                                                      \
  do {                                                                                             \
    (c)->session->has_effect = true;                                                               \
    refuse(c, __VA_ARGS__);                                                                        \
  } while (0)

/* Counts work against the budget, and ends the attempt beyond it. A step is the work of tracing one
 * instruction, so callers divide a count of lighter things by how many make a step. */
void spend(Compiler *c, size_t steps);
