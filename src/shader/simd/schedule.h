/* Decides which nodes are computed, for which lanes, and in what order. */
#pragma once

#include "shader/simd/ir.h"

/* What a shader computes: red, green, blue and alpha, and the lanes left to the interpreter. */
typedef struct {
  Ref colour[4]; /* floats */
  Ref redo;      /* a mask, and not NULL */
} Roots;

/* A node or a whole inner loop, never both. */
typedef struct {
  Ref node;
  Loop *loop;
  uint64_t order;
} Item;

/* The work of one stage, or of one round of a loop.
 *
 * - Items rise strictly in `order`. Each comes after its inputs and after the path that needs it.
 * - Constants, members of tuples, loop variables and exits are never items. Every other live node
 * is an item of one block: that of its loop, or else that of its Varies. */
typedef struct {
  ARRAY(Item) items;
  ARRAY(Ref) variables; /* of a loop */
  ARRAY(Ref) exits;     /* of a loop */
} Block;

/* How one node is computed. An item that is a path, or does not vary by pixel, is needed in every
 * lane. */
typedef struct {
  uint32_t uses; /* 0 if the node is dead, or has been fused into its user */
  Ref needed;    /* a path that holds every lane that needs it */
  Op op;         /* these may be a fusion of the node with an input */
  Ref in[MOST_INPUTS];
  Ref members[MEMBER_COUNT]; /* of a tuple: those that are live */
} Plan;

typedef struct {
  Plan *plans;                      /* by node */
  Block *loops;                     /* by the loop's number */
  Block outer[VARIES_BY_PIXEL + 1]; /* by Varies; that of VARIES_NEVER is empty */
} Schedule;

/* The result lives in the graph's workspace, and covers only the nodes made so far. */
Schedule schedule_graph(Ir *ir, const Roots *roots);

/* Such a node is computed whatever the lanes need, since others rely on all of it. */
static inline bool is_path(const Node *node) {
  return node->wider != NULL;
}
