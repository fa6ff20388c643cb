/* How each piece of layered art stands to those beneath it: apart, as one with them, or riding. */
#pragma once

#include "form/parts/piece.h"

/* Joins the pieces that are one thing, and marks those that ride. */
bool pieces_relate(Pieces *pieces, const Corrections *corrections, Error *error);

/* Whether the piece flows into the one beneath at this pixel of its rim: one paint, and no line. */
bool piece_flows_into(const Pieces *pieces, const Piece *piece, const Piece *beneath, int x, int y);
