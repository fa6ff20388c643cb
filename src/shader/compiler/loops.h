/* Loops of any sort: unrolled while that is cheap, and real from then on. */
#pragma once

#include "shader/compiler/frame.h"

/* The edge is at a loop's first instruction. Returns the edges that leave the loop. */
Edges trace_loop(Frame *frame, Edge start, int last);
