/* Numeric for loops. */
#pragma once

#include "shader/compiler/frame.h"

/* A loop's registers, from its base. The script sees only the last, a copy of the index. */
enum { FOR_INDEX, FOR_LIMIT, FOR_STEP, FOR_VARIABLE };

/* Each returns where the lanes that remain current go. */
int trace_for_prepare(Frame *frame, Instruction i, int pc);
int trace_for_loop(Frame *frame, Instruction i, int pc);

/* For the loop at register `base`: the rounds still to run, or -1 if that varies. */
int64_t for_rounds_left(Frame *frame, int base);
Range for_index_range(Frame *frame, int base);
