/* A rough balloon of a piece, a few dozen cells across, to tell which way is toward its middle. */
#pragma once

#include "form/parts/piece.h"

enum { MOUND_CELLS = 48 };

typedef struct {
  float cell;                                /* its side, in pixels */
  float f[MOUND_CELLS + 3][MOUND_CELLS + 3]; /* the square of the height, within a ring of zeros */
} Mound;

void mound_raise(Mound *mound, const Piece *piece);

/* The part of its unit normal that lies in the picture, at a point of the piece. */
Point mound_downhill(const Mound *mound, Point at);
