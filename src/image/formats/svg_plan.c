/* Which elements of an SVG are layers and groups, and what those are called. */
#include "image/formats/svg.h"

#include "base/limits.h"
#include "base/number_text.h"

#include <stdio.h>

static const char *const drawn_tags[] = {"g",       "a",      "svg",     "switch", "path",
                                         "rect",    "circle", "ellipse", "line",   "polyline",
                                         "polygon", "text",   "image",   "use"};
enum { CONTAINER_TAGS = 4 }; /* the first of those */

typedef struct {
  SvgPlan *plan;
  int deepest; /* a group at this nesting is one layer */
  bool has_merged, has_failed;
  int counts[COUNT_OF(drawn_tags)];
} Planner;

void svg_note_no_layers(const Svg *svg, const char *format, ...) {
  Message note;
  va_list arguments;
  va_start(arguments, format);
  message_format(&note, MESSAGE_NOTE, svg->file->path, format, arguments);
  va_end(arguments);
  message_append(&note, ", so the SVG is read as one picture without layers");
  report(svg->file->request->reporter, &note);
}

static bool is_container(const SvgNode *node) {
  return svg_is_among(node->tag, drawn_tags, CONTAINER_TAGS);
}

/* The child that a switch draws, or NULL if only librsvg can tell. Illustrator puts the drawing in
 * a switch, after a child that needs its own extension. */
static SvgNode *choice_of(const SvgNode *node) {
  for (SvgNode *child = node->first_child; child; child = child->next) {
    const char *extensions = svg_attribute(child, "requiredExtensions");
    if (!child->tag || (extensions && *extensions))
      continue;
    if (extensions || svg_attribute(child, "requiredFeatures") ||
        svg_attribute(child, "systemLanguage"))
      return NULL;
    return child;
  }
  return NULL;
}

/* A filter works on all that its group holds at once, so the parts would not add up to it. */
static bool can_be_opened(const SvgNode *node) {
  if (!is_container(node) || svg_has_effect(node, "filter"))
    return false;
  return !svg_is(node->tag, "switch") || choice_of(node);
}

static float opacity_of(const SvgNode *node) {
  static const double largest = 1e30;
  const char *text = svg_property(node, "opacity");
  double opacity;
  if (!text || !take_number(&text, -largest, largest, &opacity))
    return 1;
  if (*text == '%')
    opacity /= 100;
  return (float)CLAMP(opacity, 0, 1);
}

static void plan_element(Planner *planner, SvgNode *node, int nesting);

static void plan_children(Planner *planner, const SvgNode *node, int nesting) {
  if (svg_is(node->tag, "switch")) {
    plan_element(planner, choice_of(node), nesting);
    return;
  }
  for (SvgNode *child = node->first_child; child; child = child->next)
    plan_element(planner, child, nesting);
}

static void plan_element(Planner *planner, SvgNode *node, int nesting) {
  if (!node || planner->plan->count > LIMIT_ART_LAYERS)
    return;
  size_t kind = 0;
  while (kind < COUNT_OF(drawn_tags) && !svg_is(node->tag, drawn_tags[kind]))
    kind++;
  if (kind == COUNT_OF(drawn_tags))
    return;

  SvgPiece piece = {node, nesting, can_be_opened(node), ++planner->counts[kind]};
  if (piece.is_group && nesting == planner->deepest) {
    piece.is_group = false;
    planner->has_merged = true;
  }
  if (!array_push(planner->plan, piece))
    planner->has_failed = true;
  if (piece.is_group)
    plan_children(planner, node, nesting + 1);
}

/* The root is the canvas and no group, unless it changes the look of the whole. */
static void plan_root(Planner *planner, SvgNode *root) {
  planner->plan->count = 0;
  *planner = (Planner){planner->plan, planner->deepest, .has_failed = planner->has_failed};
  if (can_be_opened(root) && opacity_of(root) >= 1 &&
      !svg_is(svg_property(root, "display"), "none"))
    plan_children(planner, root, 0);
  else
    plan_element(planner, root, 0);
}

bool svg_plan_layers(Svg *svg, SvgPlan *plan) {
  if (svg->has_unknown_style) {
    svg_note_no_layers(svg, "its style sheets are too intricate to follow for each element");
    return true;
  }

  Planner planner = {plan, LIMIT_ART_NESTING};
  plan_root(&planner, svg->root);
  while (plan->count > LIMIT_ART_LAYERS && planner.deepest > 0) {
    planner.deepest--;
    plan_root(&planner, svg->root);
  }
  if (planner.has_failed)
    return fail_memory(svg->file->error);

  if (plan->count > LIMIT_ART_LAYERS) {
    plan->count = 0;
    svg_note_no_layers(svg, "it has more elements than the limit of %d layers", LIMIT_ART_LAYERS);
  } else if (planner.has_merged) {
    art_remark(
        svg->file, MESSAGE_NOTE,
        "each group at level %d is read as one layer, to keep within %d layers and %d levels",
        planner.deepest + 1, LIMIT_ART_LAYERS, LIMIT_ART_NESTING);
  }
  return true;
}

static const char *title_of(const SvgNode *node) {
  for (const SvgNode *child = node->first_child; child; child = child->next) {
    if (svg_is(child->tag, "title") && child->first_child)
      return child->first_child->text;
  }
  return NULL;
}

/* Empty if it has none. */
static SvgSpan name_of(const SvgNode *node) {
  const char *names[] = {node->label, svg_attribute(node, "data-name"), svg_attribute(node, "id"),
                         title_of(node)};
  for (size_t i = 0; i < COUNT_OF(names); i++) {
    if (!names[i])
      continue;
    SvgSpan name = {names[i] + strspn(names[i], SVG_SPACES)};
    name.size = strlen(name.start);
    while (name.size && strchr(SVG_SPACES, name.start[name.size - 1]))
      name.size--;
    if (name.size)
      return name;
  }
  return (SvgSpan){0};
}

static BlendMode blend_of(const SvgPiece *piece) {
  static const char *const names[] = {
      [BLEND_MULTIPLY] = "multiply",      [BLEND_SCREEN] = "screen",
      [BLEND_OVERLAY] = "overlay",        [BLEND_DARKEN] = "darken",
      [BLEND_LIGHTEN] = "lighten",        [BLEND_COLOUR_DODGE] = "color-dodge",
      [BLEND_COLOUR_BURN] = "color-burn", [BLEND_HARD_LIGHT] = "hard-light",
      [BLEND_SOFT_LIGHT] = "soft-light",  [BLEND_DIFFERENCE] = "difference",
      [BLEND_EXCLUSION] = "exclusion",    [BLEND_HUE] = "hue",
      [BLEND_SATURATION] = "saturation",  [BLEND_COLOUR] = "color",
      [BLEND_LUMINOSITY] = "luminosity",
  };
  const SvgNode *node = piece->node;
  const char *name = svg_property(node, "mix-blend-mode");
  for (size_t mode = 0; mode < COUNT_OF(names); mode++) {
    if (names[mode] && svg_is(name, names[mode]))
      return (BlendMode)mode;
  }

  bool is_isolated = opacity_of(node) < 1 || svg_has_effect(node, "mask") ||
                     svg_is(svg_property(node, "isolation"), "isolate");
  return piece->is_group && !is_isolated ? BLEND_PASS_THROUGH : BLEND_NORMAL;
}

Layer *svg_add_layer(Svg *svg, const SvgPiece *piece) {
  const SvgNode *node = piece->node;
  char numbered[32];
  SvgSpan name = name_of(node);
  if (!name.size) {
    snprintf(numbered, sizeof numbered, "%s %d", node->tag, piece->number);
    name = (SvgSpan){numbered, strlen(numbered)};
  }

  Layer *layer = art_add_layer(svg->file, name.start, name.size, piece->nesting);
  if (!layer)
    return NULL;
  layer->is_group = piece->is_group;
  layer->is_hidden = svg_is(svg_property(node, "display"), "none");
  layer->opacity = opacity_of(node);
  layer->blend = blend_of(piece);
  return layer;
}
