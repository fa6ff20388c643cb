/* Every line and border of paint in a piece, with its outline, as curves that meet at junctions.
 * Which of them are edges of things is for edge_judge.h to say. */
#pragma once

#include "form/parts/curves.h"
#include "form/parts/regions.h"

typedef struct {
  uint32_t regions[2]; /* by side; 0 is outside */
  float length;
  float inked;     /* the share of it that is a drawn line */
  float width;     /* of the line or the blend, between the plain paint on its sides */
  bool has_tip[2]; /* at each end, where it meets nothing */
} CurveFacts;

typedef struct {
  Curves curves;
  CurveFacts *facts; /* for each curve */
} EdgeGraph;

/* It is empty if the piece has more curves than a drawing does. The caller frees it even after a
 * failure. */
bool edge_graph_make(EdgeGraph *graph, const Piece *piece, const Regions *regions, Error *error);
void edge_graph_free(EdgeGraph *graph);

static inline bool facts_are_of_outline(const CurveFacts *facts) {
  return !facts->regions[LEFT] || !facts->regions[RIGHT];
}
