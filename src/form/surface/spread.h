/* Spreads a pair of values smoothly over a piece, from what holds them along its cracks. */
#pragma once

#include "form/parts/piece.h"

/* What one side of a crack does to its pixel, in the terms of membrane.h. */
typedef struct {
  uint32_t pixel, other;
  float link; /* the weight between the two */
  float anchor;
  Point load;
} Hold;

typedef ARRAY(Hold) Holds;

typedef struct {
  const Piece *piece;
  const uint32_t *parts; /* for each pixel; 0 outside */
  const Holds *holds;    /* every crack of the outline has one */
  float *values[2];      /* for each pixel; they start as zeros */
} Spreading;

bool spread_values(const Spreading *spreading, Error *error);
