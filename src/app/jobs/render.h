/* Renders a load script. */
#pragma once

#include "render/pipeline/shading.h"

bool render_to_png(const char *script_path, const char *output_path, const RenderOptions *options,
                   Error *error);

bool render_to_rows(const char *script_path, RowTaker *take, void *context,
                    const RenderOptions *options, Error *error);

enum { LAST_FRAME = 999999999 };

/* A file name in which %d or %04d stands for the frame, and %% for itself. */
typedef struct {
  const char *pattern;
  int first, last;
} Animation;

/* How many times the frame is in a pattern; -1 if it has a % that means nothing. */
int pattern_count_frames(const char *pattern);

/* Each picture's bytes depend on its own number alone. Stops at the first that fails. */
bool render_animation(const char *script_path, const Animation *animation,
                      const RenderOptions *options, Error *error);
