/* The edges within a piece: those that the art shows, as the artist has corrected them. */
#pragma once

#include "form/parts/curves.h"

/* A crack with a cut of 0 is to be passed over. The caller frees them even after a failure. */
bool edges_find(Curves *edges, const Pieces *pieces, PieceNumber number, const Curves *outline,
                const Corrections *corrections, Error *error);
