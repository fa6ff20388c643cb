/* Draws a draw list to a PNG. */
#pragma once

#include "geometry/draw/draw_list.h"

enum { MOST_SAMPLES = 256 };

typedef struct {
  int width, height;
  int samples; /* for each pixel */
  int depth;
  uint8_t background[4]; /* sRGB and alpha */
  bool is_compatible;    /* a scene is transformed as scene-builder does */
  const Reporter *reporter;
} DrawOptions;

bool draw_to_png(const DrawList *list, const char *path, const DrawOptions *options,
                 bool *shows_any, Error *error);
