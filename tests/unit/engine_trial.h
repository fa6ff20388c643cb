/* Runs one script on both engines, and compares every value and every error. */
#pragma once

#include "render/project/project.h"

enum { WIDTH = 45, HEIGHT = 3 };

typedef struct {
  long started, compiled, unfinished, pixels, errors, needless_redos;
} Totals;

/* A project with a resource of each kind, read into one band. It must not be moved. */
typedef struct {
  FilledBand filled;
  ScriptSettings settings;
  Project project;
  uint32_t buffers[4][WIDTH * HEIGHT];
  void *data[4];
  Totals totals;
  Message explanation; /* of the last script: its error, or which engine it got */
} Trial;

bool trial_open(Trial *trial);

/* `mode` is "exact", "last place" if the vector instructions may be that far off, or "library" for
 * only the kernels that call the C library. Prints a difference, and returns false. */
bool trial_run(Trial *trial, const char *source, size_t size, const char *mode);
