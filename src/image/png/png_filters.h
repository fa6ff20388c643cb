/* PNG's row filters, each of which predicts a byte from its neighbours. */
#pragma once

#include "base/common.h"

/* In the order of their numbers in a file. */
typedef enum {
  FILTER_NONE,
  FILTER_SUB,
  FILTER_UP,
  FILTER_AVERAGE,
  FILTER_PAETH,
  FILTER_COUNT
} Filter;

/* `above` is all zeros for the first row. */
typedef struct {
  const uint8_t *above;
  size_t size;       /* of a row, without its filter byte: one pixel or more */
  size_t pixel_size; /* 1 to 8 bytes */
} RowContext;

/* The filter with the least sum of differences, as the PNG standard suggests. A hurried choice
 * looks at only part of the row. */
Filter filter_choose(const RowContext *context, const uint8_t *row, bool is_hurried);

/* In both, `row` and `filtered` must not overlap. */
void filter_apply(const RowContext *context, Filter filter, const uint8_t *row, uint8_t *filtered);
void filter_undo(const RowContext *context, Filter filter, const uint8_t *filtered, uint8_t *row);
