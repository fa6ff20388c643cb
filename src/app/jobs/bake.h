/* Renders a mesh's normals as a picture of numbers. */
#pragma once

#include "base/message.h"

#define BAKE_MODE_NAMES "vector|scalar-x|scalar-y|opengl|directx"
typedef enum { BAKE_VECTOR, BAKE_SCALAR_X, BAKE_SCALAR_Y, BAKE_OPENGL, BAKE_DIRECTX } BakeMode;

typedef struct {
  BakeMode mode;
  int width, height;     /* ignored if there is a mask */
  const char *mask_path; /* or NULL */
  int depth;             /* 8 or 16 */
  const Reporter *reporter;
} BakeOptions;

bool bake_to_png(const char *mesh_path, const char *output_path, const BakeOptions *options,
                 Error *error);
