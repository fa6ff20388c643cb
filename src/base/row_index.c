#include "base/row_index.h"

#include <stdlib.h>
#include <string.h>

static int level_of(const RowExtent *extent) {
  unsigned height = (unsigned)(extent->bottom - extent->top);
  return height ? 32 - __builtin_clz(height) : 0;
}

static int compare_tops(const void *a, const void *b) {
  return ((const RowExtent *)a)->top - ((const RowExtent *)b)->top;
}

bool row_index_build(RowIndex *index, const RowExtent *extents, size_t count) {
  *index = (RowIndex){.extents = calloc(count + 1, sizeof *extents)};
  if (!index->extents) return false;
  size_t *start = index->level_start, next[ROW_INDEX_LEVELS];
  for (size_t i = 0; i < count; i++) start[level_of(&extents[i]) + 1]++;
  for (int level = 0; level < ROW_INDEX_LEVELS; level++) start[level + 1] += start[level];
  memcpy(next, start, sizeof next);
  for (size_t i = 0; i < count; i++) index->extents[next[level_of(&extents[i])]++] = extents[i];
  for (int level = 0; level < ROW_INDEX_LEVELS; level++)
    qsort(index->extents + start[level], start[level + 1] - start[level], sizeof *extents,
          compare_tops);
  return true;
}

void row_index_free(RowIndex *index) {
  free(index->extents);
  *index = (RowIndex){0};
}

void row_index_visit(const RowIndex *index, int top, int bottom,
                     void (*visit)(void *context, uint32_t id), void *context) {
  const RowExtent *extents = index->extents;
  for (int level = 0; level < ROW_INDEX_LEVELS; level++) {
    size_t first = index->level_start[level], end = index->level_start[level + 1];
    int64_t highest_top = top - ((int64_t)1 << level);
    for (size_t last = end; first < last;) {
      size_t middle = (first + last) / 2;
      if (extents[middle].top <= highest_top)
        first = middle + 1;
      else
        last = middle;
    }
    for (size_t i = first; i < end && extents[i].top <= bottom; i++)
      if (extents[i].bottom >= top) visit(context, extents[i].id);
  }
}
