/* The ways in which a layer's colour meets what is beneath it. */
#pragma once

#include "base/common.h"

typedef enum {
  BLEND_NORMAL,
  BLEND_PASS_THROUGH, /* a group whose layers meet what is beneath it directly */

  /* As in the W3C's Compositing and Blending, level 1. */
  BLEND_MULTIPLY,
  BLEND_SCREEN,
  BLEND_OVERLAY,
  BLEND_DARKEN,
  BLEND_LIGHTEN,
  BLEND_COLOUR_DODGE,
  BLEND_COLOUR_BURN,
  BLEND_HARD_LIGHT,
  BLEND_SOFT_LIGHT,
  BLEND_DIFFERENCE,
  BLEND_EXCLUSION,
  BLEND_HUE,
  BLEND_SATURATION,
  BLEND_COLOUR,
  BLEND_LUMINOSITY,

  /* Painting programs' own. */
  BLEND_ADD,
  BLEND_SUBTRACT,
  BLEND_DIVIDE,
  BLEND_LINEAR_BURN,
  BLEND_VIVID_LIGHT,
  BLEND_LINEAR_LIGHT,
  BLEND_PIN_LIGHT,
  BLEND_HARD_MIX,
  BLEND_DARKER_COLOUR,
  BLEND_LIGHTER_COLOUR,

  /* Porter and Duff's operators, which change the alpha in their own ways. */
  BLEND_PLUS,
  BLEND_SOURCE_ATOP,
  BLEND_DESTINATION_IN,
  BLEND_DESTINATION_OUT,
  BLEND_DESTINATION_ATOP,
} BlendMode;

/* As stored, not in linear light, since that is how painting programs blend. Each is 0..1, and the
 * alpha is straight. */
typedef struct {
  float rgb[3], alpha;
} Paint;

/* In plain words, such as "multiply". */
const char *blend_mode_name(BlendMode mode);

/* Whether it changes what is beneath even where the layer is transparent. */
static inline bool blend_is_unbounded(BlendMode mode) {
  return mode == BLEND_DESTINATION_IN || mode == BLEND_DESTINATION_ATOP;
}

/* Lays `above` on `beneath`. If it is clipped, the alpha beneath stays as it is. */
void blend_row(Paint *beneath, const Paint *above, int count, BlendMode mode, bool is_clipped);
