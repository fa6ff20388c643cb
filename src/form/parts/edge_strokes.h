/* The strokes of a form file that draw an edge, or erase one. */
#pragma once

#include "form/parts/curves.h"

/* In their order, where the piece shows. A drawn edge replaces any that it follows. */
bool edges_take_strokes(Curves *edges, const Pieces *pieces, PieceNumber number,
                        const Curves *outline, const Corrections *corrections, Error *error);
