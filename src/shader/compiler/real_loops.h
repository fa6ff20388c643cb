/* Loops that stay loops in the lane program. */
#pragma once

#include "shader/compiler/frame.h"

/* Traces all rounds from `start` on, and returns the edges that leave the loop. `before` is how the
 * last unrolled round began. */
Edges trace_real_loop(Frame *frame, const Edge *before, const Edge *start, int last);
