/* Draws a draw list to a PNG. */
#pragma once

#include "geometry/draw/draw_list.h"

/* A pixel has no more columns of subpixels than this, and each sample takes one to itself. */
enum { MOST_SAMPLES = 256 };

typedef struct {
  int width, height;
  int samples;           /* for each pixel */
  int depth;             /* 8 or 16 */
  uint8_t background[4]; /* sRGB and alpha */
  bool is_compatible;    /* a scene is transformed as scene-builder does */
  const Reporter *reporter;
} DrawOptions;

/* `shows_any` tells whether any shape left a mark. */
bool draw_to_png(const DrawList *list, const char *path, const DrawOptions *options,
                 bool *shows_any, Error *error);
