/* Renders a load script. */
#pragma once

#include "render/pipeline/shading.h"

bool render_to_png(const char *script_path, const char *output_path, const RenderOptions *options,
                   Error *error);

bool render_to_rows(const char *script_path, RowTaker *take, void *context,
                    const RenderOptions *options, Error *error);

enum { LAST_FRAME = 999999999 };

typedef struct {
  const char *pattern; /* as in frame_names.h */
  int first, last;
} Animation;

/* Each picture's bytes depend on its own number alone. Stops at the first that fails. */
bool render_animation(const char *script_path, const Animation *animation,
                      const RenderOptions *options, Error *error);
