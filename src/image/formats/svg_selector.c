/* Reads and matches selectors, after the W3C's Selectors, level 3. */
#include "image/formats/svg_selector.h"

#include "base/utf8.h"

#include <stdlib.h>

enum {
  MOST_TESTS = 32,    /* in a selector; matching recurses once for each */
  LONGEST_WORD = 256, /* in bytes */
  LONGEST_CHARACTER = 4,
  LARGEST_POSITION = 1 << 28,
};

/* An id outranks any number of classes, and a class any number of tags. */
enum { TAG_WEIGHT = 1, CLASS_WEIGHT = 1 << 8, ID_WEIGHT = 1 << 16 };

typedef struct {
  Svg *svg;
  const char *at;
  SelectorOutcome outcome;
  uint64_t specificity;
} Reader;

static void give_up(Reader *reader, SelectorOutcome outcome) {
  reader->outcome = MAX(reader->outcome, outcome);
}

static bool skip_spaces(Reader *reader) {
  size_t count = strspn(reader->at, SVG_SPACES);
  reader->at += count;
  return count > 0;
}

static bool take(Reader *reader, const char *word) {
  if (strncmp(reader->at, word, strlen(word)) != 0)
    return false;
  reader->at += strlen(word);
  return true;
}

static bool is_name_character(char c) {
  return is_word_character(c) || c == '-' || c == '\\' || (uint8_t)c >= 0x80;
}

/* escape = "\" (hexadecimal digits [space] | character). Returns how many bytes it wrote. */
static size_t read_escape(Reader *reader, char *into) {
  enum { MOST_DIGITS = 6, LAST_CODE = 0x10ffff, REPLACEMENT = 0xfffd };
  if (*reader->at && hex_digit(*reader->at) < 0) {
    *into = *reader->at++;
    return 1;
  }

  uint32_t code = 0;
  for (int i = 0; i < MOST_DIGITS && hex_digit(*reader->at) >= 0; i++)
    code = code * 16 + (uint32_t)hex_digit(*reader->at++);
  take(reader, " ");
  return (size_t)utf8_encode(code && code <= LAST_CODE ? code : REPLACEMENT, into);
}

/* A name, or with a `quote` the rest of a string. It is never NULL. */
static const char *read_word(Reader *reader, char quote) {
  if (!quote && (!is_name_character(*reader->at) || is_digit(*reader->at)))
    give_up(reader, SELECTOR_INVALID);

  char word[LONGEST_WORD + LONGEST_CHARACTER];
  size_t size = 0;
  while (*reader->at && (quote ? *reader->at != quote : is_name_character(*reader->at))) {
    if (size >= LONGEST_WORD) {
      give_up(reader, SELECTOR_UNKNOWN);
      break;
    }
    if (take(reader, "\\"))
      size += read_escape(reader, word + size);
    else
      word[size++] = *reader->at++;
  }
  if (quote && *reader->at == quote)
    reader->at++;

  const char *copy = svg_copy(reader->svg, word, size);
  if (copy)
    return copy;
  give_up(reader, SELECTOR_FAILED);
  return "";
}

static void expect_closing(Reader *reader, const char *bracket) {
  skip_spaces(reader);
  if (!take(reader, bracket))
    give_up(reader, SELECTOR_UNKNOWN);
}

/* attribute = "[" name [("=" | "~=" | "|=" | "^=" | "$=" | "*=") (name | string)] "]" */
static SvgTest read_attribute(Reader *reader) {
  skip_spaces(reader);
  SvgTest test = {TEST_ATTRIBUTE, .name = read_word(reader, 0)};
  skip_spaces(reader);
  if (*reader->at && strchr("=~|^$*", *reader->at)) {
    test.comparison = *reader->at++;
    if (test.comparison != '=' && !take(reader, "="))
      give_up(reader, SELECTOR_INVALID);
    skip_spaces(reader);
    char quote = 0;
    if (*reader->at == '"' || *reader->at == '\'')
      quote = *reader->at++;
    test.value = read_word(reader, quote);
  }
  expect_closing(reader, "]");
  return test;
}

/* A sign and digits, either of which may be missing. */
static int read_integer(Reader *reader, int without_digits) {
  skip_spaces(reader);
  int sign = take(reader, "-") ? -1 : 1;
  take(reader, "+");
  skip_spaces(reader);
  if (!is_digit(*reader->at))
    return sign * without_digits;
  long number = strtol(reader->at, (char **)&reader->at, 10);
  return sign * (int)MIN(number, LARGEST_POSITION);
}

/* formula = "odd" | "even" | integer | [integer] "n" [integer] */
static void read_formula(Reader *reader, SvgTest *test) {
  skip_spaces(reader);
  test->step = 2;
  test->offset = take(reader, "odd");
  if (test->offset || take(reader, "even"))
    return;

  int number = read_integer(reader, 1);
  bool has_step = take(reader, "n");
  test->step = has_step ? number : 0;
  test->offset = has_step ? read_integer(reader, 0) : number;
}

/* position = ("first-" | "last-" | "only-") kind | ("nth-" | "nth-last-") kind "(" formula ")"
 * kind = "child" | "of-type" */
static SvgTest read_position(Reader *reader) {
  SvgTest test = {TEST_POSITION, .offset = 1};
  bool has_formula = take(reader, "nth-");
  test.counts_from_end = take(reader, "last-");
  test.is_only = take(reader, "only-");
  take(reader, "first-");
  test.counts_own_tag = take(reader, "of-type");
  if (!test.counts_own_tag && !take(reader, "child"))
    give_up(reader, SELECTOR_INVALID);

  if (has_formula && take(reader, "(")) {
    read_formula(reader, &test);
    expect_closing(reader, ")");
  }
  return test;
}

static SvgTest read_pseudo_class(Reader *reader) {
  if (take(reader, "root"))
    return (SvgTest){TEST_ROOT};
  if (take(reader, "empty"))
    return (SvgTest){TEST_EMPTY};
  if (take(reader, "visited"))
    return (SvgTest){TEST_ANY, .is_negated = true};
  if (take(reader, "link"))
    return (SvgTest){TEST_TAG, .name = "a"};
  if (take(reader, "lang(") || take(reader, "is(") || take(reader, "where(") ||
      take(reader, "not("))
    give_up(reader, SELECTOR_UNKNOWN);
  return read_position(reader);
}

/* simple = "*" | name | "#" name | "." name | attribute | ":" pseudo-class */
static SvgTest read_simple(Reader *reader) {
  if (take(reader, "*"))
    return (SvgTest){TEST_ANY};
  if (take(reader, "#")) {
    reader->specificity += ID_WEIGHT;
    return (SvgTest){TEST_ATTRIBUTE, .name = "id", .value = read_word(reader, 0),
                     .comparison = '='};
  }
  if (!*reader->at || !strchr(".[:", *reader->at)) {
    reader->specificity += TAG_WEIGHT;
    return (SvgTest){TEST_TAG, .name = read_word(reader, 0)};
  }

  reader->specificity += CLASS_WEIGHT;
  if (take(reader, "["))
    return read_attribute(reader);
  if (take(reader, ":"))
    return read_pseudo_class(reader);
  take(reader, ".");
  return (SvgTest){TEST_ATTRIBUTE, .name = "class", .value = read_word(reader, 0),
                   .comparison = '~'};
}

/* test = simple | ":not(" simple ")" */
static SvgTest read_test(Reader *reader) {
  if (!take(reader, ":not("))
    return read_simple(reader);
  skip_spaces(reader);
  SvgTest test = read_simple(reader);
  test.is_negated = !test.is_negated;
  expect_closing(reader, ")");
  return test;
}

static char read_combinator(Reader *reader) {
  char combinator = skip_spaces(reader) ? ' ' : 0;
  if (*reader->at && strchr(">+~", *reader->at))
    combinator = *reader->at++;
  skip_spaces(reader);
  return combinator;
}

/* Tags come first in a selector, so going backwards finds the rarer ids and classes before them. */
static const char *key_of(const SvgTest *tests, size_t count) {
  for (size_t i = count; i-- > 0;) {
    const SvgTest *test = &tests[i];
    bool is_id = svg_is(test->name, "id") && test->comparison == '=';
    bool is_class = svg_is(test->name, "class") && test->comparison == '~';
    if (!test->is_negated && (is_id || is_class))
      return test->value;
    if (!test->is_negated && test->kind == TEST_TAG)
      return test->name;
    if (test->combinator)
      break;
  }
  return "";
}

/* selector = test {[combinator] test} */
SelectorOutcome svg_read_selector(Svg *svg, const char **cursor, SvgSelector *selector) {
  Reader reader = {svg, *cursor};
  SvgTest tests[MOST_TESTS];
  size_t count = 0;
  char combinator = 0;
  skip_spaces(&reader);
  do {
    if (count == MOST_TESTS)
      return SELECTOR_UNKNOWN;
    tests[count] = read_test(&reader);
    tests[count++].combinator = combinator;
    combinator = read_combinator(&reader);
    if (reader.outcome != SELECTOR_READ)
      return reader.outcome;
  } while (*reader.at && *reader.at != ',');

  SvgTest *kept = svg_allocate(svg, count, sizeof *kept);
  if (!kept)
    return SELECTOR_FAILED;
  memcpy(kept, tests, count * sizeof *kept);
  *selector = (SvgSelector){kept, count, reader.specificity, key_of(kept, count)};
  *cursor = reader.at;
  return SELECTOR_READ;
}

static bool has_word(const char *list, const char *word) {
  while (*(list += strspn(list, SVG_SPACES))) {
    size_t length = strcspn(list, SVG_SPACES);
    if (length == strlen(word) && !memcmp(list, word, length))
      return true;
    list += length;
  }
  return false;
}

static bool has_attribute(const SvgTest *test, const SvgNode *node) {
  const char *value = svg_attribute(node, test->name);
  if (!value || !test->comparison)
    return value != NULL;

  size_t length = strlen(test->value);
  switch (test->comparison) {
  case '~':
    return has_word(value, test->value);
  case '|':
    return !strncmp(value, test->value, length) && (!value[length] || value[length] == '-');
  case '^':
    return length && !strncmp(value, test->value, length);
  case '$':
    return length && strlen(value) >= length && svg_is(value + strlen(value) - length, test->value);
  case '*':
    return length && strstr(value, test->value);
  default:
    return svg_is(value, test->value);
  }
}

static bool has_position(const SvgTest *test, const SvgNode *node, int64_t *budget) {
  int position = node->position;
  int count = node->parent ? node->parent->element_count : 1;
  if (test->counts_own_tag && node->parent) {
    *budget -= count;
    count = 0;
    for (const SvgNode *other = node->parent->first_child; other; other = other->next) {
      count += svg_is(other->tag, node->tag);
      if (other == node)
        position = count;
    }
  }
  if (test->is_only)
    return count == 1;

  int distance = (test->counts_from_end ? count + 1 - position : position) - test->offset;
  if (!test->step)
    return distance == 0;
  return distance % test->step == 0 && distance / test->step >= 0;
}

static bool passes(const SvgTest *test, const SvgNode *node, int64_t *budget) {
  switch (test->kind) {
  case TEST_TAG:
    return svg_is(node->tag, test->name);
  case TEST_ATTRIBUTE:
    return has_attribute(test, node);
  case TEST_POSITION:
    return has_position(test, node, budget);
  case TEST_ROOT:
    return !node->parent;
  case TEST_EMPTY:
    return !node->first_child;
  default:
    return true;
  }
}

/* Whether the first `count` tests match, with the last of them at this node. */
static bool matches_at(const SvgTest *tests, size_t count, const SvgNode *node, int64_t *budget) {
  const SvgTest *test = &tests[count - 1];
  if (--*budget < 0 || passes(test, node, budget) == test->is_negated)
    return false;
  if (count == 1)
    return true;
  if (!test->combinator)
    return matches_at(tests, count - 1, node, budget);

  bool goes_up = test->combinator == ' ' || test->combinator == '>';
  bool goes_on = test->combinator == ' ' || test->combinator == '~';
  do {
    node = goes_up ? node->parent : node->previous_element;
    if (node && matches_at(tests, count - 1, node, budget))
      return true;
  } while (node && goes_on && *budget > 0);
  return false;
}

bool svg_selects(const SvgSelector *selector, const SvgNode *node, int64_t *budget) {
  return matches_at(selector->tests, selector->count, node, budget);
}
