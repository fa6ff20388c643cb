/* Renders a load script to a PNG. */
#pragma once

#include "shade/engine.h"

/* A zero asks for the default. */
typedef struct {
  int preview; /* render every nth pixel of every nth row */
  int depth;   /* 8 or 16 */
  int threads;
  bool is_small; /* a smaller file, more slowly */
  EngineChoice engine;
  bool explains; /* report which engine runs, and why */
  ScriptSettings script;
} RenderOptions;

bool render_to_png(const char *script_path, const char *output_path, const RenderOptions *options,
                   Error *error);
