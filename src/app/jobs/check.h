/* Checks a file of any format that we read, and all that it refers to, without rendering. */
#pragma once

#include "shader/script/script.h"

typedef struct {
  char text[128]; /* what a sound file is, as in "a mesh of 4 points and 2 triangles" */
} Verdict;

Verdict scene_verdict(uint64_t primitives);

/* The settings are for the top level of a render script, which is run. Every error goes to their
 * reporter; the result says whether there was none, and only then is there a verdict. The layers
 * and frames of art are listed in `contents`, which may be NULL. */
bool file_check(const char *path, const ScriptSettings *settings, Verdict *verdict,
                Printer *contents);
