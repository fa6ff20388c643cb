/* Runs one script on both engines, and compares every value and every error. */
#pragma once

#include "render/project/project.h"

/* A row is one span, and no whole number of vectors. */
enum { WIDTH = 45, HEIGHT = 3, RESOURCE_COUNT = 4 };

typedef struct {
  long started, compiled, unfinished, pixels, errors, needless_redos;
} Totals;

/* A project with a resource of each kind, read into one band. It must not be moved. */
typedef struct {
  FilledBand filled;
  ScriptSettings settings;
  Project project;
  uint32_t buffers[RESOURCE_COUNT][WIDTH * HEIGHT];
  void *data[RESOURCE_COUNT];
  Totals totals;
  Message explanation; /* of the last script: its error, or which engine it got */
} Trial;

/* The caller frees the project. It changes the working folder for a while, so use one thread. */
bool trial_open(Trial *trial);

/* `mode` is "exact", "last place" if the vector instructions may be that far off, or "library" for
 * only the kernels that call the C library. Prints a difference, and returns false. */
bool trial_run(Trial *trial, const char *source, size_t size, const char *mode);
