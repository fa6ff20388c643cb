/* What an SVG refers to: its own elements, which we follow, and other files, which we name. */
#include "image/formats/svg.h"

#include "base/limits.h"
#include "base/utf8.h"

#include <stdlib.h>
#include <strings.h>

static bool starts_with(const char *text, const char *start) {
  return !strncasecmp(text, start, strlen(start));
}

/* The address that starts here, perhaps in quotes. */
static SvgSpan address_at(const char *text) {
  text += strspn(text, SVG_SPACES);
  if (*text == '"' || *text == '\'')
    return (SvgSpan){text + 1, strcspn(text + 1, *text == '"' ? "\"" : "'")};
  return (SvgSpan){text, strcspn(text, SVG_SPACES ")")};
}

static bool is_outside(SvgSpan address) {
  return address.size && *address.start != '#' && !starts_with(address.start, "data:");
}

void svg_leave_out(Svg *svg, SvgSpan address) {
  size_t size = address.size;
  if (size > SVG_LONGEST_NAMED)
    size = utf8_boundary(address.start, SVG_LONGEST_NAMED);

  /* Control characters must not reach a terminal. In UTF-8 the upper ones are C2 80 to C2 9F. */
  char name[SVG_LONGEST_NAMED + 1] = {0};
  const uint8_t *bytes = (const uint8_t *)address.start;
  for (size_t from = 0, to = 0; from < size; from++) {
    if (bytes[from] == 0xc2 && bytes[from + 1] < 0xa0)
      from++;
    else if (bytes[from] >= ' ' && bytes[from] != 0x7f)
      name[to++] = address.start[from];
  }

  for (size_t i = 0; i < MIN(svg->left_out_count, SVG_MOST_NAMED); i++) {
    if (svg_is(svg->left_out[i], name))
      return;
  }
  if (svg->left_out_count < SVG_MOST_NAMED)
    memcpy(svg->left_out[svg->left_out_count], name, sizeof name);
  svg->left_out_count = MIN(svg->left_out_count, SVG_MOST_NAMED) + 1;
}

bool svg_screen_href(Svg *svg, const char *href) {
  /* Whether librsvg could show these depends on the plug-ins that are installed. */
  static const char *const rare_kinds[] = {"data:image/webp", "data:image/avif", "data:image/heic",
                                           "data:image/jxl"};
  href += strspn(href, SVG_SPACES);
  for (size_t i = 0; i < COUNT_OF(rare_kinds); i++) {
    if (starts_with(href, rare_kinds[i])) {
      svg_leave_out(svg, (SvgSpan){href, strlen(rare_kinds[i])});
      return false;
    }
  }

  SvgSpan address = {href, strlen(href)};
  if (!is_outside(address))
    return true;
  svg_leave_out(svg, address);
  return false;
}

void svg_screen_css(Svg *svg, const char *css) {
  while (*(css += strcspn(css, "uU@/"))) {
    SvgSpan address = {css + 1};
    if (starts_with(css, "/*")) {
      const char *end = strstr(css + 2, "*/");
      address.start = end ? end + 2 : css + strlen(css);
    } else if (starts_with(css, "@namespace")) {
      address.start = css + strcspn(css, ";");
    } else if (starts_with(css, "url(")) {
      address = address_at(css + strlen("url("));
    } else if (starts_with(css, "@import")) {
      address.start = css + strlen("@import");
      address.start += strspn(address.start, SVG_SPACES);
      if (!starts_with(address.start, "url("))
        address = address_at(address.start);
    }

    if (is_outside(address))
      svg_leave_out(svg, address);
    css = address.start + address.size;
  }
}

void svg_warn_of_left_out(const Svg *svg) {
  if (!svg->left_out_count)
    return;
  Message warning;
  message_set(&warning, MESSAGE_WARNING, svg->file->path, "the SVG is drawn without");
  for (size_t i = 0; i < MIN(svg->left_out_count, SVG_MOST_NAMED); i++)
    message_append(&warning, "%s \"%s\"", i ? "," : "", svg->left_out[i]);
  if (svg->left_out_count > SVG_MOST_NAMED)
    message_append(&warning, ", and more");
  message_hint(&warning, "nothing outside the file is loaded: embed images as PNG or JPEG, put "
                         "styles in the file, and turn text into outlines");
  report(svg->file->request->reporter, &warning);
}

static int compare_ids(const void *first, const void *second) {
  const SvgId *a = first;
  const SvgId *b = second;
  int order = strcmp(a->id, b->id);
  if (order)
    return order;
  return (a->order > b->order) - (a->order < b->order);
}

void svg_index_ids(Svg *svg) {
  if (!svg->ids.count)
    return;
  SvgId *ids = svg->ids.items;
  qsort(ids, svg->ids.count, sizeof *ids, compare_ids);

  /* Of the elements that share an id, the first is the one meant. */
  size_t kept = 1;
  for (size_t i = 1; i < svg->ids.count; i++) {
    if (!svg_is(ids[i].id, ids[kept - 1].id))
      ids[kept++] = ids[i];
  }
  svg->ids.count = kept;
}

static int compare_with_id(const void *key, const void *item) {
  const SvgSpan *name = key;
  const char *id = ((const SvgId *)item)->id;
  int order = strncmp(name->start, id, name->size);
  if (order)
    return order;
  return id[name->size] ? -1 : 0;
}

SvgNode *svg_element_with_id(const Svg *svg, SvgSpan id) {
  if (!svg->ids.count)
    return NULL;
  const SvgId *found = bsearch(&id, svg->ids.items, svg->ids.count, sizeof *found, compare_with_id);
  return found ? found->node : NULL;
}

SvgNode *svg_next_target(const Svg *svg, const char *name, const char **cursor) {
  bool is_href = svg_is(name, "href") || svg_is(name, "xlink:href");
  while (**cursor) {
    SvgSpan address = {*cursor};
    if (is_href) {
      address.size = strlen(*cursor);
    } else {
      const char *url = strcasestr(*cursor, "url(");
      if (!url)
        return NULL;
      address = address_at(url + strlen("url("));
    }

    *cursor = address.start + address.size;
    if (!address.size || *address.start != '#')
      continue;
    SvgNode *target = svg_element_with_id(svg, (SvgSpan){address.start + 1, address.size - 1});
    if (target)
      return target;
  }
  return NULL;
}

bool svg_refuse_depth(const Svg *svg) {
  fail(svg->file->error, svg->file->path,
       "the SVG's elements, with those that they refer to, nest deeper than the limit of %d levels",
       LIMIT_SVG_DEPTH);
  return fail_hint(svg->file->error, "ungroup some of them, or export it as PNG");
}

static int reach_of(const Svg *svg, SvgNode *node, int depth);

static int reach_through(const Svg *svg, const SvgPairs *pairs, int depth) {
  int deepest = 0;
  ARRAY_EACH (pair, pairs) {
    const char *cursor = pair->value;
    for (SvgNode *target; (target = svg_next_target(svg, pair->name, &cursor));) {
      int reach = reach_of(svg, target, depth);
      deepest = MAX(deepest, reach);
    }
  }
  return deepest;
}

static int reach_of(const Svg *svg, SvgNode *node, int depth) {
  if (node->reach || !node->tag)
    return node->reach;
  /* This is what a circle of references finds. librsvg breaks those by itself. */
  node->reach = 1;
  if (depth > LIMIT_SVG_DEPTH)
    return node->reach;

  int by_attributes = reach_through(svg, &node->attributes, depth + 1);
  int by_style = reach_through(svg, &node->style, depth + 1);
  int deepest = MAX(by_attributes, by_style);
  for (SvgNode *child = node->first_child; child; child = child->next) {
    int reach = reach_of(svg, child, depth + 1);
    deepest = MAX(deepest, reach);
  }
  node->reach = 1 + deepest;
  return node->reach;
}

bool svg_check_depth(Svg *svg) {
  if (reach_of(svg, svg->root, 1) > LIMIT_SVG_DEPTH)
    return svg_refuse_depth(svg);
  return true;
}
