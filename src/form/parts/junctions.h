/* What the places where curves meet say about them.
 *
 * Where one thing hides another, the edge in front runs on and the one behind stops at it: a T.
 * Where an edge reaches the outline it becomes the outline, and leaves a notch. Paint leaves none.
 */
#pragma once

#include "form/parts/edge_graph.h"

enum { NO_ARM = -1 };

/* One end of a curve. Arm 2 * i is the start of curve i, and the next is its end. */
typedef struct {
  int junction; /* the same for all arms that meet; NO_ARM at a tip, or in a loop */
  int next;     /* the arm within the piece that carries it on, or NO_ARM */
  int stops_at; /* an arm of the edge that it runs into, or NO_ARM */
  bool meets_outline;
  float notch;   /* at the outline: from 1, as a thing leaves, to -1, as paint does */
  float leaning; /* from 1, if the curve's left is in front, to -1 */
} Arm;

typedef struct {
  Arm *arms;
  bool *is_within; /* for each curve: it is so short that it is part of a junction */
} Junctions;

/* The caller frees them even after a failure. */
bool junctions_read(Junctions *junctions, const EdgeGraph *graph, float size, Error *error);
void junctions_free(Junctions *junctions);
