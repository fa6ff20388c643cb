/* Finds the shapes that reach into a range of rows. Its size depends on the number of shapes
 * alone, not on their heights or the image's, and any thread may ask about any range. */
#pragma once

#include "base/common.h"

/* The rows `top` to `bottom`, both included, of the shape `id`. None is negative. */
typedef struct {
  int32_t top, bottom;
  uint32_t id;
} RowExtent;

enum { ROW_INDEX_LEVELS = 32 };

/* Level n holds the extents that are under 2^n rows high, sorted by their tops. */
typedef struct {
  RowExtent *extents;
  size_t level_start[ROW_INDEX_LEVELS + 1];
} RowIndex;

/* Returns false if memory runs out. */
bool row_index_build(RowIndex *index, const RowExtent *extents, size_t count);
void row_index_free(RowIndex *index);

/* Visits each shape that touches the rows `top` to `bottom` once, in no useful order. */
void row_index_visit(const RowIndex *index, int top, int bottom,
                     void (*visit)(void *context, uint32_t id), void *context);
