/* A grid of nodes joined by springs, and the solver that finds where it comes to rest. At each node
 *
 *   anchor * value + the sum over its links of weight * (value - the neighbour's) = load.
 *
 * A link of weight 0 is a cut, so one membrane can hold many parts and slits. */
#pragma once

#include "base/array.h"
#include "base/message.h"

typedef struct {
  uint32_t to;
  float weight;
} Link;

/* A coarser copy of the membrane. Its node 0 has no links, and stands for all that need none. */
typedef struct {
  size_t count;
  ARRAY(Link) links;
  uint32_t *first_link; /* for each node, and one more */
  float *anchors, *inverses;
  uint32_t *parents; /* each node's in the next level */
} MembraneLevel;

typedef struct {
  int first, end;
} ColumnRange;

enum { MOST_MEMBRANE_LEVELS = 24 };

/* Invariants: no weight or anchor is negative, and the outermost ring of nodes has none at all. */
typedef struct {
  int width, height;
  float *right, *below; /* the weight of the link to that neighbour */
  float *anchors;

  /* Set by membrane_prepare. */
  float *inverses; /* of each node's anchor and weights together; 0 if it has none */
  uint32_t *parents;
  ColumnRange *rows; /* outside which no node has any */
  MembraneLevel levels[MOST_MEMBRANE_LEVELS];
  int level_count;
} Membrane;

/* With no links and no anchors. The caller frees it even after a failure. */
bool membrane_make(Membrane *membrane, int width, int height, Error *error);
void membrane_free(Membrane *membrane);

static inline size_t membrane_size(const Membrane *membrane) {
  return (size_t)membrane->width * (size_t)membrane->height;
}

/* The weight between two nodes that are neighbours. */
static inline float *membrane_link(const Membrane *membrane, size_t a, size_t b) {
  bool is_across = MAX(a, b) - MIN(a, b) == 1;
  return (is_across ? membrane->right : membrane->below) + MIN(a, b);
}

/* An island with no anchor has no rest unless its loads balance. This balances them, and anchors it
 * lightly so that its mean value is 0. Call it before membrane_prepare. */
bool membrane_tether(Membrane *membrane, float *const loads[2], Error *error);

/* Call it once, when the weights and anchors are set. */
bool membrane_prepare(Membrane *membrane, Error *error);

/* Solves for each of one or two sets of loads, and puts the values in their place. It stops when no
 * value moves by more than the tolerance, or only rounding is left. The loads of a part with no
 * anchor must sum to zero, and its level is then arbitrary. The number of threads changes no bit.
 */
bool membrane_solve(const Membrane *membrane, float *const *loads, int count, float tolerance,
                    Error *error);
