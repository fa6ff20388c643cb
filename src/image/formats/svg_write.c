/* Writes the documents that librsvg draws: the whole tree, or an excerpt of it.
 *
 * An excerpt has one element, the elements that it lies in, and those that these refer to:
 *
 *   <svg viewBox="the window">
 *     <svg the root> <g an ancestor> <path the element/> </g> </svg>
 *     <defs> <g the root> <g an ancestor> <clipPath a target/> </g> </g> ... </defs>
 *   </svg>
 *
 * So its cost does not grow with the drawing. Nor does it with the canvas, since librsvg makes its
 * working surfaces, for masks and the like, the size of the outermost element. */
#include "image/formats/svg.h"

#include "base/number_text.h"

#include <stdlib.h>

/* Kinds of property that an element may be written without. */
enum {
  LAYERING = 1, /* what a Layer holds */
  EFFECTS = 2,
  TRANSFORM = 4,
  VIEWPORT = 8,
  ID = 16,
  HIDING = 32,
  ALL_BUT_INHERITED = LAYERING | EFFECTS | TRANSFORM | VIEWPORT | ID | HIDING,
};

typedef struct {
  Svg *svg;
  SvgDocument *document;
  bool is_excerpt;
  int never;                /* the kinds that every element is without */
  ARRAY(SvgNode *) targets; /* that the excerpt refers to */
  bool has_failed;
} Writer;

static int kind_of(const char *name) {
  static const struct {
    const char *name;
    int kind;
  } kinds[] = {
      {"opacity", LAYERING},    {"mix-blend-mode", LAYERING},
      {"isolation", LAYERING},  {"clip-path", EFFECTS},
      {"mask", EFFECTS},        {"filter", EFFECTS},
      {"transform", TRANSFORM}, {"x", VIEWPORT},
      {"y", VIEWPORT},          {"width", VIEWPORT},
      {"height", VIEWPORT},     {"viewBox", VIEWPORT},
      {"overflow", VIEWPORT},   {"id", ID},
      {"display", HIDING},
  };
  for (size_t i = 0; i < COUNT_OF(kinds); i++) {
    if (*name == *kinds[i].name && svg_is(name, kinds[i].name))
      return kinds[i].kind;
  }
  return 0;
}

static void put_bytes(Writer *writer, const char *bytes, size_t size) {
  if (size && !bytes_append(&writer->document->bytes, bytes, size))
    writer->has_failed = true;
}

static void put(Writer *writer, const char *markup) {
  put_bytes(writer, markup, strlen(markup));
}

static void put_escaped(Writer *writer, const char *text) {
  static const char specials[] = "<>&\"\n\r\t";
  static const char *const escapes[] = {"&lt;",  "&gt;",  "&amp;", "&quot;",
                                        "&#10;", "&#13;", "&#9;"};
  for (;;) {
    size_t plain = strcspn(text, specials);
    put_bytes(writer, text, plain);
    if (!text[plain])
      return;
    put(writer, escapes[strchr(specials, text[plain]) - specials]);
    text += plain + 1;
  }
}

static void put_number(Writer *writer, const char *before, double number, const char *after) {
  put(writer, before);
  put(writer, number_text(number).text);
  put(writer, after);
}

static void put_size(Writer *writer, double width, double height) {
  put_number(writer, " width=\"", width, "\"");
  put_number(writer, " height=\"", height, "\"");
}

static void put_view(Writer *writer, SvgBox view) {
  put_number(writer, " viewBox=\"", view.left, " ");
  put_number(writer, "", view.top, " ");
  put_number(writer, "", view.width, " ");
  put_number(writer, "", view.height, "\"");
}

static void put_namespaces(Writer *writer) {
  put(writer, " xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\"");
}

/* Whether to write it. If so, what it refers to will be written too. */
static bool admit(Writer *writer, const SvgPair *pair, int without) {
  static const char *const spilling[] = {"filter",     "marker",     "marker-start",
                                         "marker-mid", "marker-end", "vector-effect"};
  if (SVG_IS_AMONG(pair->name, spilling) && !svg_is(pair->value, "none"))
    writer->document->may_spill = true;
  if (kind_of(pair->name) & (without | writer->never))
    return false;
  if (!writer->is_excerpt)
    return true;

  const char *cursor = pair->value;
  for (SvgNode *target; (target = svg_next_target(writer->svg, pair->name, &cursor));) {
    if (target->mark != writer->svg->excerpt_count && !array_push(&writer->targets, target))
      writer->has_failed = true;
    target->mark = writer->svg->excerpt_count;
  }
  return true;
}

static void put_attributes(Writer *writer, const SvgNode *node, int without) {
  ARRAY_EACH (pair, &node->attributes) {
    if (svg_is(pair->name, "style") || !admit(writer, pair, without))
      continue;
    put(writer, " ");
    put(writer, pair->name);
    put(writer, "=\"");
    put_escaped(writer, pair->value);
    put(writer, "\"");
  }
}

/* The start of the style attribute, to which the caller may add. */
static void open_style(Writer *writer, const SvgNode *node, int without) {
  put(writer, " style=\"");
  if (!writer->is_excerpt) {
    const char *style = svg_attribute(node, "style");
    put_escaped(writer, style ? style : "");
    return;
  }

  ARRAY_EACH (pair, &node->style) {
    if (!admit(writer, pair, without))
      continue;
    put_escaped(writer, pair->name);
    put(writer, ":");
    put_escaped(writer, pair->value);
    put(writer, ";");
  }
}

static void open_element(Writer *writer, const char *tag, const SvgNode *node, int without) {
  writer->document->element_count++;
  put(writer, "<");
  put(writer, tag);
  put_attributes(writer, node, without);
  if (node->style.count || svg_attribute(node, "style")) {
    open_style(writer, node, without);
    put(writer, "\"");
  }
  put(writer, ">");
}

/* With the size that we chose, which must outrank any style sheet's. */
static void open_root(Writer *writer, int without) {
  const Svg *svg = writer->svg;
  put(writer, "<svg");
  put_namespaces(writer);
  put_attributes(writer, svg->root, without | VIEWPORT);
  put_size(writer, svg->width, svg->height);
  put_view(writer, svg->view);
  open_style(writer, svg->root, without | VIEWPORT);
  put_number(writer, ";width:", svg->width, "px!important");
  put_number(writer, ";height:", svg->height, "px!important");
  put(writer, ";overflow:visible\">");
}

static void close_element(Writer *writer, const char *tag) {
  put(writer, "</");
  put(writer, tag);
  put(writer, ">");
}

static void put_tree(Writer *writer, const SvgNode *node, int without);

static void put_children(Writer *writer, const SvgNode *node, int without) {
  for (const SvgNode *child = node->first_child; child; child = child->next) {
    if (!child->tag)
      put_escaped(writer, child->text);
    else if (!writer->is_excerpt || !svg_is(child->tag, "style"))
      put_tree(writer, child, without);
  }
}

/* Only the lack of an id passes down to the children. */
static void put_tree(Writer *writer, const SvgNode *node, int without) {
  /* An id that an earlier element has too must not catch the references to that one. */
  const char *id = svg_attribute(node, "id");
  bool is_impostor = writer->is_excerpt && id &&
                     svg_element_with_id(writer->svg, (SvgSpan){id, strlen(id)}) != node;
  writer->document->may_spill |= svg_is(node->tag, "text");

  open_element(writer, node->tag, node, is_impostor ? without | ID : without);
  put_children(writer, node, without & ID);
  close_element(writer, node->tag);
}

/* The node and its ancestors as plain groups, which give only what is inherited. */
static void open_heritage(Writer *writer, const SvgNode *node) {
  if (!node)
    return;
  open_heritage(writer, node->parent);
  open_element(writer, "g", node, ALL_BUT_INHERITED);
}

static void close_heritage(Writer *writer, const SvgNode *node) {
  for (; node; node = node->parent)
    close_element(writer, "g");
}

/* A switch has made its choice by now, and a link is only a group. */
static const char *ancestor_tag(const SvgNode *node) {
  return svg_is(node->tag, "svg") ? "svg" : "g";
}

static void open_ancestors(Writer *writer, const SvgNode *node) {
  if (node->parent) {
    open_ancestors(writer, node->parent);
    open_element(writer, ancestor_tag(node), node, LAYERING | HIDING | ID);
  } else {
    open_root(writer, LAYERING | HIDING | ID);
  }

  /* This stands in for the group's other children, so that it keeps its bounds. */
  if (node->contents && !(writer->never & EFFECTS)) {
    put_number(writer, "<rect x=\"", node->contents->left, "\"");
    put_number(writer, " y=\"", node->contents->top, "\"");
    put_size(writer, node->contents->width, node->contents->height);
    put(writer, " fill=\"none\" stroke=\"none\" visibility=\"visible\"/>");
  }
}

static void put_in_place(Writer *writer, const SvgNode *node) {
  if (!node->parent) {
    open_root(writer, LAYERING | HIDING | ID);
    put_children(writer, node, ID);
    close_element(writer, "svg");
    return;
  }

  open_ancestors(writer, node->parent);
  put_tree(writer, node, LAYERING | HIDING | ID);
  for (node = node->parent; node; node = node->parent)
    close_element(writer, ancestor_tag(node));
}

static Writer start_document(Svg *svg, SvgDocument *document) {
  document->bytes.count = 0;
  document->element_count = 0;
  document->may_spill = false;
  return (Writer){svg, document};
}

static bool finish_document(Writer *writer) {
  close_element(writer, "svg");
  free(writer->targets.items);
  if (writer->has_failed)
    return fail_memory(writer->svg->file->error);
  return true;
}

static Writer start_excerpt(Svg *svg, SvgBox window, int never, SvgDocument *document) {
  Writer writer = start_document(svg, document);
  writer.is_excerpt = true;
  writer.never = never;
  svg->excerpt_count++;

  put(&writer, "<svg");
  put_namespaces(&writer);
  put_view(&writer, window);
  put(&writer, " width=\"100%\" height=\"100%\" preserveAspectRatio=\"none\">");
  return writer;
}

static bool finish_excerpt(Writer *writer) {
  put(writer, "<defs>");
  /* The list grows as we go. */
  for (size_t i = 0; i < writer->targets.count; i++) {
    const SvgNode *target = writer->targets.items[i];
    open_heritage(writer, target->parent);
    put_tree(writer, target, 0);
    close_heritage(writer, target->parent);
  }
  put(writer, "</defs>");
  return finish_document(writer);
}

bool svg_write_whole(Svg *svg, SvgDocument *document) {
  Writer writer = start_document(svg, document);
  open_root(&writer, 0);
  put_children(&writer, svg->root, 0);
  return finish_document(&writer);
}

bool svg_write_element(Svg *svg, SvgNode *node, SvgBox window, SvgDocument *document) {
  Writer writer = start_excerpt(svg, window, 0, document);
  put_in_place(&writer, node);
  return finish_excerpt(&writer);
}

/* svg_measure gives the document one pixel, so through this window its units are pixels. */
static const SvgBox unit_window = {0, 0, 1, 1};

bool svg_write_outline(Svg *svg, SvgNode *node, SvgDocument *document) {
  Writer writer = start_excerpt(svg, unit_window, LAYERING | EFFECTS, document);
  put_in_place(&writer, node);
  return finish_excerpt(&writer);
}

bool svg_write_contents(Svg *svg, SvgNode *group, SvgDocument *document) {
  Writer writer = start_excerpt(svg, unit_window, LAYERING | EFFECTS, document);
  /* Percentages are of this. */
  put(&writer, "<svg overflow=\"visible\"");
  put_size(&writer, svg->view.width, svg->view.height);
  put(&writer, ">");

  open_heritage(&writer, group);
  put_children(&writer, group, ID);
  close_heritage(&writer, group);
  close_element(&writer, "svg");
  return finish_excerpt(&writer);
}
