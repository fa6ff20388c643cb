/* The strokes of a form file that draw an edge, or erase one. */
#pragma once

#include "form/parts/curves.h"

/* In their order, where the piece shows. A drawn edge replaces any that it follows. */
bool edges_take_strokes(Curves *edges, const Pieces *pieces, PieceNumber number,
                        const Curves *outline, Error *error);

/* How much of an edge the strokes erase at a point of the picture, 0..1, in a piece of this size.
 */
float strokes_erasure(const BoxedStrokes *strokes, Point point, float size);
