/* The registers of one inlined function, and the edges between its instructions. */
#pragma once

#include "shader/compiler/compiler.h"

/* Where lanes go that leave the function. It comes after every instruction. */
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
