/* A hierarchical grid of rows, filled by a counting sort. */
#include "base/row_index.h"

#include "base/limits.h"

#include <assert.h>
#include <stdlib.h>

/* The bins of the lowest level are this tall. */
enum { LOWEST_SHIFT = 5, LOWEST_ROWS = 1 << LOWEST_SHIFT };

/* No shape within this many rows reaches into more than two bins of the highest level. */
enum { MOST_ROWS = LOWEST_ROWS << ROW_INDEX_LEVELS };
_Static_assert((int)LIMIT_IMAGE_SIDE <= (int)MOST_ROWS, "the tallest image needs more levels");

static size_t bin_of(const RowIndex *index, int level, int row) {
  return index->first_bin[level] + (size_t)(row >> (LOWEST_SHIFT + level));
}

typedef struct {
  size_t first, last;
} BinRange;

/* The bins of the lowest level on which the extent reaches into no more than two. */
static BinRange bins_of(const RowIndex *index, const RowExtent *extent) {
  assert(0 <= extent->top && extent->top <= extent->bottom);
  for (int level = 0;; level++) {
    assert(level < ROW_INDEX_LEVELS);
    BinRange bins = {bin_of(index, level, extent->top), bin_of(index, level, extent->bottom)};
    if (bins.last <= bins.first + 1)
      return bins;
  }
}

/* Leaves each bin's start in the slot after its own, for fill_bins to move on to the bin's end. */
static void measure_bins(RowIndex *index, const RowExtent *extents, size_t count) {
  for (size_t i = 0; i < count; i++) {
    BinRange bins = bins_of(index, &extents[i]);
    for (size_t bin = bins.first; bin <= bins.last; bin++)
      index->bin_starts[bin + 2]++;
  }

  for (size_t slot = 1; slot < index->first_bin[ROW_INDEX_LEVELS] + 2; slot++)
    index->bin_starts[slot] += index->bin_starts[slot - 1];
}

static void fill_bins(RowIndex *index, const RowExtent *extents, size_t count) {
  for (size_t i = 0; i < count; i++) {
    assert(i == 0 || extents[i - 1].id <= extents[i].id);
    BinRange bins = bins_of(index, &extents[i]);
    for (size_t bin = bins.first; bin <= bins.last; bin++) {
      size_t place = index->bin_starts[bin + 1]++;
      index->entries[place] = extents[i];
    }
  }
}

bool row_index_build(RowIndex *index, const RowExtent *extents, size_t count, int height) {
  *index = (RowIndex){0};
  for (int level = 0; level < ROW_INDEX_LEVELS; level++)
    index->first_bin[level + 1] = bin_of(index, level, height - 1) + 1;

  size_t bin_count = index->first_bin[ROW_INDEX_LEVELS];
  index->bin_starts = calloc(bin_count + 2, sizeof *index->bin_starts);
  if (!index->bin_starts)
    return false;
  measure_bins(index, extents, count);

  size_t entry_count = index->bin_starts[bin_count + 1];
  index->entries = calloc(entry_count + 1, sizeof *index->entries);
  if (!index->entries)
    return false;
  fill_bins(index, extents, count);
  return true;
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
    count += bin[0] < bin[1]; /* an empty list is overwritten */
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
  assert(top >= 0);
  while (top <= bottom) {
    int last = MIN(top | (LOWEST_ROWS - 1), bottom);
    visit_slice(index, top, last, visit, context);
    top = last + 1;
  }
}
