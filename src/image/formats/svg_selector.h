/* The selectors of CSS level 3, as far as a still drawing can meet them. */
#pragma once

#include "image/formats/svg.h"

typedef enum {
  TEST_ANY,
  TEST_TAG,
  TEST_ATTRIBUTE,
  TEST_POSITION,
  TEST_ROOT,
  TEST_EMPTY
} SvgTestKind;

/* One simple selector, such as `.a` or `:first-child`. */
typedef struct {
  SvgTestKind kind;
  char combinator; /* ' ', '>', '+' or '~' if the test before it is of another element; else 0 */
  bool is_negated;

  const char *name, *value; /* of the tag or attribute */
  char comparison;          /* the first character of `=`, `~=` and the like; 0 for any value */

  int step, offset; /* the position must be step * n + offset */
  bool counts_from_end, counts_own_tag, is_only;
} SvgTest;

typedef struct {
  const SvgTest *tests;
  size_t count;
  uint64_t specificity;
  const char *key; /* an id, class or tag that the element must have, or "" */
} SvgSelector;

typedef enum {
  SELECTOR_READ,
  SELECTOR_INVALID, /* to librsvg too, which drops the whole rule */
  SELECTOR_UNKNOWN, /* librsvg may know it */
  SELECTOR_FAILED,  /* the file's error is filled in */
} SelectorOutcome;

/* Reads up to a comma or the end of the text, and moves there. */
SelectorOutcome svg_read_selector(Svg *svg, const char **cursor, SvgSelector *selector);

/* Each step costs one from the budget. Once that is spent, nothing matches. */
bool svg_selects(const SvgSelector *selector, const SvgNode *node, int64_t *budget);
