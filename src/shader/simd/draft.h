/* A schedule laid out as a list of steps that still speak of nodes, not of registers. */
#pragma once

#include "shader/simd/schedule.h"

/* - The inputs come first in `in`, and NULLs fill the rest.
 * - A GUARD jumps forward, past the steps that it guards. A REPEAT jumps back to the top of its
 *   loop, and its input is that loop's `active`. No jump leaves its stage.
 * - A tuple has `members` in place of `out`. */
typedef struct {
  Op op;
  Ref out, in[MOST_INPUTS];
  int32_t jump; /* in steps, from this one */
  const void *data;
  Ref const *members;
  Varies stage;
  bool is_stop; /* it ends its stage, and nothing else in it counts */
} Draft;

typedef struct {
  ARRAY(Draft) steps;
  size_t row_start, column_start, pixel_start; /* the stages follow each other in this order */
} Drafts;

/* Schedules the graph and drafts its steps, in the graph's workspace. */
Drafts draft_graph(Ir *ir, const Roots *roots);
