/* Bins shapes by the rows that they reach into. A shape is in at most two bins however tall it is,
 * and any thread may ask about any range of rows. */
#pragma once

#include "base/common.h"

/* The rows `top` to `bottom`, both included, of the shape `id`. */
typedef struct {
  int32_t top, bottom;
  uint32_t id;
} RowExtent;

enum { ROW_INDEX_LEVELS = 15 };

/* Each level's bins are twice as tall as those of the level before. */
typedef struct {
  RowExtent *entries;                     /* bin by bin, and within a bin in order of id */
  size_t *bin_starts;                     /* in `entries`; a bin ends where the next starts */
  size_t first_bin[ROW_INDEX_LEVELS + 1]; /* of each level, and then the number of bins */
} RowIndex;

/* Copies the extents, which are in order of id, and within `height` rows. Returns false if memory
 * runs out. Free the index either way. */
bool row_index_build(RowIndex *index, const RowExtent *extents, size_t count, int height);
void row_index_free(RowIndex *index);

/* Gives each shape's part of the rows `top` to `bottom`, in one or more pieces. Within any one row,
 * shapes come in order of id. */
void row_index_visit(const RowIndex *index, int top, int bottom,
                     void (*visit)(void *context, RowExtent piece), void *context);
