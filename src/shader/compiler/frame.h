/* The tracing of one inlined function. */
#pragma once

#include "shader/compiler/compiler.h"

enum { PC_RETURN = INT32_MAX };

/* Lanes on their way to an instruction, or out of the function. */
typedef struct {
  int pc;
  Path path;
  const Value **registers; /* one that a closure captures holds its cell */
  Values results;
} Edge;

typedef ARRAY(Edge) Edges;

typedef struct {
  Compiler *c;
  const Object *function;
  const Proto *proto;
  Values varargs;
  const Value **registers;
  Values open; /* the results of a call or ... that the next instruction takes all of */
  int open_at;
  Edges *leaving; /* where frame_jump sends lanes */
} Frame;

/* frame.c */

const Value *frame_get(Frame *frame, int index);
void frame_set(Frame *frame, int index, const Value *value);

/* Gives each captured register from `first` up a new cell, as the end of a scope does. */
void frame_close_scope(Frame *frame, int first);

/* Makes the edge's lanes and registers the current ones. */
void frame_enter(Frame *frame, const Edge *edge);
Edge frame_edge(Frame *frame, int pc);

/* Sends the lanes of `condition` to `pc`, and leaves the rest current. */
void frame_jump(Frame *frame, Ref condition, int pc);

/* Removes the edges to `pc` from the list, and joins them. It has no lanes if there were none. */
Edge edges_take(Frame *frame, Edges *edges, int pc);

/* instructions.c and numeric_for.c: each returns where the lanes that remain current go. */

int trace_instruction(Frame *frame, int pc);
int trace_for_prepare(Frame *frame, Instruction i, int pc);
int trace_for_loop(Frame *frame, Instruction i, int pc);

/* For the numeric for loop at register `base`: the rounds still to run, or -1 if that varies. */
int64_t for_rounds_left(Frame *frame, int base);
Range for_index_range(Frame *frame, int base);

/* trace.c: follows the edge up to `last`, and returns the edges that leave or come back to it. */
Edges trace_round(Frame *frame, Edge start, int last);

/* loops.c: the edge is at a loop's first instruction. Returns the edges that leave the loop. */
Edges trace_loop(Frame *frame, Edge start, int last);

/* real_loops.c: the same for the remaining rounds, without unrolling. `before` is how the last
 * round began. */
Edges trace_real_loop(Frame *frame, const Edge *before, const Edge *start, int last);
