/* Renders a load script to a PNG. */
#pragma once

#include "shade/script.h"

/* A zero asks for the default. */
typedef struct {
  int preview; /* render every nth pixel of every nth row */
  int depth;   /* 8 or 16 */
  int threads;
  ScriptSettings script;
} RenderOptions;

bool render_to_png(const char *script_path, const char *output_path, const RenderOptions *options,
                   Error *error);
