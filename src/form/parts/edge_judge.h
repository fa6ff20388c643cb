/* Decides which curves within a piece are the edges of things, and which side of each is in front.
 * When in doubt it cuts little: a missed part is mild, and a false one ugly. */
#pragma once

#include "form/parts/edge_graph.h"

/* Sets `cut` and `turning` in the cracks of the curves that are not the outline. */
bool edges_judge(EdgeGraph *graph, const Piece *piece, const Regions *regions, Error *error);

/* How much of its strength an edge has so far from its tip. */
float edge_fading(float from_tip, float length, float size);
