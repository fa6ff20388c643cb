/* The tracing of one instruction. */
#pragma once

#include "shader/compiler/frame.h"

/* A generic for loop's registers, from its base. Its variables start at the last. */
enum { EACH_ITERATOR, EACH_STATE, EACH_CONTROL, EACH_CLOSING, EACH_VARIABLE };

/* Returns where the lanes that remain current go. The others have left by frame_jump. */
int trace_instruction(Frame *frame, int pc);
