/* Makes a Shader of a render script. */
#pragma once

#include "shade/script.h"
#include "shade/shader.h"

typedef struct {
  Script *script;
  int depth;
} Engine;

/* The engine must outlive the shader. */
Shader engine_shader(Engine *engine);
