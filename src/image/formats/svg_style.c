/* The cascade of CSS, which gives each element a list of its own declarations.
 *
 * A layer's document holds only a few of the elements, so selectors would not match there as they
 * do in the whole. And reading every rule again for every layer would take the square of the time.
 * The picture does not depend on this: for that, librsvg reads the style sheets itself. */
#include "image/formats/svg_selector.h"

#include <stdlib.h>
#include <strings.h>

enum {
  MATCHING_BUDGET = 50000000, /* steps, which is about a second */
  DECLARATION_COST = 4,       /* in steps, so that the budget bounds the memory too */
};

typedef struct {
  SvgSelector selector;
  SvgPairs declarations;
  size_t order;
} Rule;

typedef struct {
  Svg *svg;
  ARRAY(Rule) rules;   /* sorted by their keys, once all are read */
  ARRAY(Rule) matched; /* by one element */
  int64_t budget;
} Cascade;

const char *svg_property(const SvgNode *node, const char *name) {
  const char *value = NULL;
  for (size_t i = node->style.count; !value && i-- > 0;) {
    if (svg_is(node->style.items[i].name, name))
      value = node->style.items[i].value;
  }
  /* These two have no attribute. */
  if (!value && !svg_is(name, "mix-blend-mode") && !svg_is(name, "isolation"))
    value = svg_attribute(node, name);

  if (svg_is(value, "inherit"))
    return node->parent ? svg_property(node->parent, name) : NULL;
  return value;
}

bool svg_has_effect(const SvgNode *node, const char *name) {
  const char *value = svg_property(node, name);
  return value && !svg_is(value, "none");
}

/* Past one character, an escape or a string. */
static char *skip_token(char *at) {
  if (*at == '\\' && at[1])
    return at + 2;
  if (*at != '"' && *at != '\'')
    return at + 1;

  char quote = *at++;
  while (*at && *at != quote && *at != '\n')
    at += *at == '\\' && at[1] ? 2 : 1;
  return *at ? at + 1 : at;
}

static void blank_comments(char *css) {
  while (*css) {
    if (css[0] != '/' || css[1] != '*') {
      css = skip_token(css);
      continue;
    }
    const char *end = strstr(css + 2, "*/");
    size_t size = end ? (size_t)(end + 2 - css) : strlen(css);
    memset(css, ' ', size);
    css += size;
  }
}

/* The first of the `stops` that is in no string or brackets, or else the end. */
static char *find_stop(char *at, const char *stops) {
  for (int depth = 0; *at; at = skip_token(at)) {
    if (!depth && strchr(stops, *at))
      break;
    if (strchr("([{", *at))
      depth++;
    else if (depth && strchr(")]}", *at))
      depth--;
  }
  return at;
}

/* Ends the text at that stop, and returns what follows it. */
static char *cut_at(char *text, const char *stops) {
  char *stop = find_stop(text, stops);
  if (*stop)
    *stop++ = 0;
  return stop;
}

static char *trimmed(char *text) {
  text += strspn(text, SVG_SPACES);
  size_t size = strlen(text);
  while (size && strchr(SVG_SPACES, text[size - 1]))
    size--;
  text[size] = 0;
  return text;
}

/* declarations = {name ":" value ["!important"] ";"}. The pairs point into the text. */
static bool read_declarations(Svg *svg, char *css, SvgPairs *pairs) {
  size_t most = 1;
  for (const char *at = css; *at; at++)
    most += *at == ';';
  *pairs = (SvgPairs){svg_allocate(svg, most, sizeof(SvgPair))};
  if (!pairs->items)
    return false;

  while (*css) {
    char *name = css;
    css = cut_at(name, ";");
    char *value = cut_at(name, ":");
    bool is_important = !strcasecmp(trimmed(cut_at(value, "!")), "important");
    value = trimmed(value);
    if (*value)
      pairs->items[pairs->count++] = (SvgPair){trimmed(name), value, is_important};
  }
  return true;
}

/* rule = selector {"," selector} "{" declarations "}" */
static bool read_rule(Cascade *cascade, const char *selectors, char *block) {
  Svg *svg = cascade->svg;
  Rule rule = {0};
  if (!read_declarations(svg, block, &rule.declarations))
    return false;

  size_t count_before = cascade->rules.count;
  do {
    SelectorOutcome outcome = svg_read_selector(svg, &selectors, &rule.selector);
    if (outcome != SELECTOR_READ) {
      svg->has_unknown_style |= outcome == SELECTOR_UNKNOWN;
      cascade->rules.count = count_before;
      return outcome != SELECTOR_FAILED;
    }
    rule.order = cascade->rules.count;
    if (!array_push(&cascade->rules, rule))
      return fail_memory(svg->file->error);
  } while (*selectors++ == ',');
  return true;
}

/* librsvg skips every at-rule, such as @media, except an @import of a data: URL. */
static char *skip_at_rule(Svg *svg, char *rule) {
  char *end = find_stop(rule, ";{");
  if (!strncasecmp(rule, "@import", strlen("@import")))
    svg->has_unknown_style |= memmem(rule, (size_t)(end - rule), "data:", strlen("data:")) != NULL;
  if (*end == '{')
    end = find_stop(end + 1, "}");
  return *end ? end + 1 : end;
}

static bool read_sheet(Cascade *cascade, const SvgNode *sheet) {
  const char *type = svg_attribute(sheet, "type");
  const char *text = sheet->first_child ? sheet->first_child->text : NULL;
  if (!text || (type && strcasecmp(type, "text/css") != 0))
    return true;
  char *css = svg_copy(cascade->svg, text, strlen(text));
  if (!css)
    return false;
  blank_comments(css);

  while (*(css += strspn(css, SVG_SPACES))) {
    if (!strncmp(css, "<!--", strlen("<!--"))) {
      css += strlen("<!--");
    } else if (!strncmp(css, "-->", strlen("-->"))) {
      css += strlen("-->");
    } else if (*css == '@') {
      css = skip_at_rule(cascade->svg, css);
    } else {
      char *selectors = css;
      char *block = cut_at(selectors, "{");
      css = cut_at(block, "}");
      if (!read_rule(cascade, selectors, block))
        return false;
    }
  }
  return true;
}

static int compare_keys(const void *a, const void *b) {
  return strcmp(((const Rule *)a)->selector.key, ((const Rule *)b)->selector.key);
}

static int compare_ranks(const void *first, const void *second) {
  const Rule *a = first;
  const Rule *b = second;
  if (a->selector.specificity != b->selector.specificity)
    return a->selector.specificity < b->selector.specificity ? -1 : 1;
  return (a->order > b->order) - (a->order < b->order);
}

/* Tries only the rules with this key. */
static bool match_key(Cascade *cascade, const SvgNode *node, const char *key, size_t size) {
  const Rule *rules = cascade->rules.items;
  size_t first = 0;
  for (size_t end = cascade->rules.count; first < end;) {
    size_t middle = first + (end - first) / 2;
    if (strncmp(rules[middle].selector.key, key, size) < 0)
      first = middle + 1;
    else
      end = middle;
  }

  for (size_t i = first; i < cascade->rules.count && cascade->budget > 0; i++) {
    const SvgSelector *selector = &rules[i].selector;
    if (strncmp(selector->key, key, size) != 0 || selector->key[size])
      break;
    if (!svg_selects(selector, node, &cascade->budget))
      continue;
    cascade->budget -= DECLARATION_COST * (int64_t)rules[i].declarations.count;
    if (!array_push(&cascade->matched, rules[i]))
      return fail_memory(cascade->svg->file->error);
  }
  return true;
}

/* From the weakest to the strongest. One may come twice, which does no harm. */
static bool match_rules(Cascade *cascade, const SvgNode *node) {
  cascade->matched.count = 0;
  if (!match_key(cascade, node, "", 0) || !match_key(cascade, node, node->tag, strlen(node->tag)))
    return false;
  const char *id = svg_attribute(node, "id");
  if (id && !match_key(cascade, node, id, strlen(id)))
    return false;

  const char *classes = svg_attribute(node, "class");
  while (classes && *(classes += strspn(classes, SVG_SPACES))) {
    size_t size = strcspn(classes, SVG_SPACES);
    if (!match_key(cascade, node, classes, size))
      return false;
    classes += size;
  }

  if (cascade->matched.count)
    qsort(cascade->matched.items, cascade->matched.count, sizeof(Rule), compare_ranks);
  return true;
}

/* The style attribute is a rule that outranks the others. */
static bool match_own_style(Cascade *cascade, const SvgNode *node) {
  const char *style = svg_attribute(node, "style");
  if (!style)
    return true;
  char *css = svg_copy(cascade->svg, style, strlen(style));
  if (!css)
    return false;
  blank_comments(css);

  Rule rule = {0};
  if (!read_declarations(cascade->svg, css, &rule.declarations))
    return false;
  if (!array_push(&cascade->matched, rule))
    return fail_memory(cascade->svg->file->error);
  return true;
}

static void add_declarations(const Cascade *cascade, bool are_important, SvgPairs *style) {
  ARRAY_EACH (rule, &cascade->matched) {
    ARRAY_EACH (pair, &rule->declarations) {
      if (pair->is_important == are_important)
        style->items[style->count++] = *pair;
    }
  }
}

static bool style_tree(Cascade *cascade, SvgNode *node) {
  if (!match_rules(cascade, node) || !match_own_style(cascade, node))
    return false;

  size_t count = 0;
  ARRAY_EACH (rule, &cascade->matched)
    count += rule->declarations.count;
  if (count) {
    node->style.items = svg_allocate(cascade->svg, count, sizeof(SvgPair));
    if (!node->style.items)
      return false;
    add_declarations(cascade, false, &node->style);
    add_declarations(cascade, true, &node->style);
  }

  for (SvgNode *child = node->first_child; child; child = child->next) {
    if (child->tag && !style_tree(cascade, child))
      return false;
  }
  return true;
}

static bool run_cascade(Cascade *cascade) {
  ARRAY_EACH (sheet, &cascade->svg->sheets) {
    if (!read_sheet(cascade, *sheet))
      return false;
  }
  if (cascade->rules.count)
    qsort(cascade->rules.items, cascade->rules.count, sizeof(Rule), compare_keys);
  return style_tree(cascade, cascade->svg->root);
}

bool svg_apply_styles(Svg *svg) {
  Cascade cascade = {svg, .budget = MATCHING_BUDGET};
  bool ok = run_cascade(&cascade);
  svg->has_unknown_style |= cascade.budget <= 0;
  free(cascade.rules.items);
  free(cascade.matched.items);
  return ok;
}
