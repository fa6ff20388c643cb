#include "base/row_index.h"

#include <stdlib.h>

enum { LOWEST_SHIFT = 5 };

static size_t bin_of(const RowIndex *index, int level, int row) {
  return index->first_bin[level] + (size_t)(row >> (LOWEST_SHIFT + level));
}

static int level_of(const RowIndex *index, const RowExtent *extent) {
  int level = 0;
  while (bin_of(index, level, extent->bottom) > bin_of(index, level, extent->top) + 1)
    level++;
  return level;
}

/* Counts into the slot after next, so that filling leaves each bin's start in its own slot. */
static void distribute(RowIndex *index, const RowExtent *extents, size_t count) {
  for (const RowExtent *extent = extents; extent < extents + count; extent++) {
    int level = level_of(index, extent);
    for (size_t bin = bin_of(index, level, extent->top);
         bin <= bin_of(index, level, extent->bottom); bin++)
      if (index->entries)
        index->entries[index->bin_starts[bin + 1]++] = *extent;
      else
        index->bin_starts[bin + 2]++;
  }
}

bool row_index_build(RowIndex *index, const RowExtent *extents, size_t count, int height) {
  *index = (RowIndex){0};
  for (int level = 0; level < ROW_INDEX_LEVELS; level++)
    index->first_bin[level + 1] = bin_of(index, level, height - 1) + 1;
  size_t bins = index->first_bin[ROW_INDEX_LEVELS];
  index->bin_starts = calloc(bins + 2, sizeof *index->bin_starts);
  if (!index->bin_starts)
    return false;
  if (count)
    distribute(index, extents, count);
  for (size_t bin = 1; bin < bins + 2; bin++)
    index->bin_starts[bin] += index->bin_starts[bin - 1];
  index->entries = calloc(index->bin_starts[bins + 1] + 1, sizeof *index->entries);
  if (index->entries && count)
    distribute(index, extents, count);
  return index->entries != NULL;
}

void row_index_free(RowIndex *index) {
  free(index->entries);
  free(index->bin_starts);
  *index = (RowIndex){0};
}

/* The rows lie in one bin of each level, and those bins are merged. */
static void visit_slice(const RowIndex *index, int top, int bottom,
                        void (*visit)(void *, RowExtent), void *context) {
  struct {
    const RowExtent *next, *end;
  } lists[ROW_INDEX_LEVELS];
  int count = 0;
  for (int level = 0; level < ROW_INDEX_LEVELS; level++) {
    const size_t *bin = &index->bin_starts[bin_of(index, level, top)];
    lists[count].next = index->entries + bin[0];
    lists[count].end = index->entries + bin[1];
    count += bin[0] < bin[1];
  }
  while (count) {
    int first = 0;
    for (int i = 1; i < count; i++)
      if (lists[i].next->id < lists[first].next->id)
        first = i;
    RowExtent extent = *lists[first].next++;
    if (lists[first].next == lists[first].end)
      lists[first] = lists[--count];
    if (extent.top <= bottom && extent.bottom >= top)
      visit(context, (RowExtent){MAX(extent.top, top), MIN(extent.bottom, bottom), extent.id});
  }
}

void row_index_visit(const RowIndex *index, int top, int bottom,
                     void (*visit)(void *context, RowExtent piece), void *context) {
  for (int last; top <= bottom; top = last + 1) {
    last = MIN(top | ((1 << LOWEST_SHIFT) - 1), bottom);
    visit_slice(index, top, last, visit, context);
  }
}
