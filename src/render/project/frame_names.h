/* The names of an animation's pictures. In a pattern, %d or %04d stands for the frame, and %% for
 * itself. */
#pragma once

#include "base/array.h"

/* How many times the frame is in a pattern; -1 if it has a % that means nothing. */
int pattern_count_frames(const char *pattern);

/* The pattern must be sound. */
void pattern_print_name(const char *pattern, int frame, Printer *name);

/* Prints the pattern that names each frame after this file, as in "spin_%04d.png". */
void pattern_print_beside(const char *path, Printer *pattern);
