/* Decides which nodes are computed, for which lanes, and in what order. */
#pragma once

#include "shader/simd/ir.h"

/* What a shader computes: red, green, blue and alpha, and the lanes left to the interpreter. */
typedef struct {
  Ref colour[4];
  Ref redo;
} Roots;

/* A node, or a whole inner loop. */
typedef struct {
  Ref node;
  Loop *loop;
  uint64_t order;
} Item;

typedef struct {
  ARRAY(Item) items;
  ARRAY(Ref) variables;
  ARRAY(Ref) exits;
} Block;

typedef struct {
  uint32_t uses; /* 0 if the node is dead, or has been fused into its user */
  Ref needed;    /* a path that holds every lane that needs it */
  Op op;         /* these may be a fusion of the node with an input */
  Ref in[3];
  Ref parts[PART_COUNT];
} Plan;

typedef struct {
  Plan *plans;    /* by node */
  Block *loops;   /* by the loop's number */
  Block outer[4]; /* by Varies */
} Schedule;

Schedule schedule_graph(Ir *ir, const Roots *roots);

/* Such a node is computed whatever the lanes need, since others rely on all of it. */
static inline bool is_path(const Node *node) {
  return node->wider != NULL;
}
