/* One grid of the balloon's solver, and the patches of it that hold any of the shape.
 *
 * A node's equation is diagonal * f - (its four neighbours) = source, and nodes outside hold zero.
 * An arm that meets the outline at a fraction t adds 1/t to the diagonal, which keeps the matrix
 * symmetric. */
#pragma once

#include "base/array.h"
#include "base/simd.h"
#include "image/raster/plane.h"
#include "image/raster/rectangle.h"

enum {
  PATCH_SIDE = 32,    /* a patch is a run of squares of this side */
  WIDEST_PATCH = 512, /* a few of its rows fit the first-level cache */
  LEVEL_MARGIN = 4,   /* a pass may read so many rows beyond a level */
};

/* What a pass finds out. Each patch has its own, so no sum depends on the number of threads. */
typedef struct {
  double sum;
  float largest;
} Tally;

/* Its left and top are odd. */
typedef struct {
  Rectangle nodes;
  Tally tally;
} LevelPatch;

/* Nodes count from 1. Node x of a level is node 2x of the finer one. Invariants:
 * - A ring of outside nodes surrounds the level, so every node has four neighbours.
 * - Inside, the diagonal is at least 4, so the matrix is positive definite.
 * - Outside, `inverse`, `solution`, `direction` and `f` are 0, and `source` is finite.
 * - Every inside node is in just one patch. */
typedef struct {
  int width, height;
  int spacing; /* of the nodes, in pixels */
  ptrdiff_t stride;
  float *inverse;           /* of the diagonal */
  float *source, *solution; /* of a V-cycle */
  float *direction;         /* of conjugate gradients */
  float *f;                 /* it has no margin, and is a block of its own */
  float *block;             /* holds the other four */
  ARRAY(LevelPatch) patches;
  size_t patched_area;
} Level;

/* `finer` is NULL for the level of the pixels. Fails only for want of memory, and the caller frees
 * the level even then. */
bool level_make(Level *level, const Plane *coverage, const Level *finer);
void level_free(Level *level);

/* Runs `pass` on every patch, on any threads, and gathers the tallies. */
typedef Tally LevelPass(const Level *level, Rectangle nodes, const void *context);
Tally level_run(const Level *level, LevelPass *pass, const void *context);

/* Adds up a patch's columns. A pass keeps a sum for each, as that can be vectorised. */
double sum_of_columns(const float *sums, int count);

static inline ptrdiff_t level_index(const Level *level, int x, int y) {
  return y * level->stride + x;
}

/* A patch's rows are too short for the processor to see what a pass will read next. So at row y, a
 * pass asks for a row a little further on. */
ALWAYS_INLINE void fetch_ahead(const Level *level, const float *values, Rectangle nodes, int y) {
  enum { ROWS_AHEAD = 3, LINE_NODES = 16 };
  const float *row = values + level_index(level, nodes.left, MIN(y + ROWS_AHEAD, level->height));
  for (int x = 0; x < nodes.width; x += LINE_NODES)
    __builtin_prefetch(row + x);
  __builtin_prefetch(row + nodes.width);
}
