/* What the stages of the SVG reader share.
 *
 * We parse the file into a tree, and librsvg sees only documents that we write from that tree: one
 * for the picture, and a small one for each layer. They have no doctype, no XInclude and no address
 * of their own, without which librsvg opens nothing but data: URLs. */
#pragma once

#include "base/arena.h"
#include "base/text.h"
#include "image/formats/format.h"

#include <string.h>

/* An attribute, or a declaration of CSS. */
typedef struct {
  const char *name, *value;
  bool is_important;
} SvgPair;

typedef struct {
  SvgPair *items;
  size_t count;
} SvgPairs;

typedef struct {
  double left, top, width, height;
} SvgBox;

/* An element, or the text between elements. */
typedef struct SvgNode SvgNode;
struct SvgNode {
  const char *tag;  /* without a prefix; NULL for text */
  const char *text; /* NULL for an element */
  SvgNode *parent, *first_child, *next;
  SvgNode *previous_element;
  int position, element_count; /* among its parent's elements, from 1; and how many it holds */

  SvgPairs attributes;
  SvgPairs style;    /* from the style sheets and its own attribute; the last of a name wins */
  const char *label; /* its name in Inkscape or Affinity, or NULL */

  int reach;        /* the levels that drawing it goes down; 0 until that is known */
  unsigned mark;    /* the last excerpt that needed it */
  SvgBox *contents; /* the bounds of a group, if its mask or clip depends on them */
};

typedef struct {
  const char *id;
  SvgNode *node;
  size_t order;
} SvgId;

/* How many references to other files a warning names, and how much of each. */
enum { SVG_MOST_NAMED = 8, SVG_LONGEST_NAMED = 160 };

typedef struct {
  ArtFile *file;
  Arena arena; /* holds the nodes and all that they point to */
  SvgNode *root;
  size_t size; /* of its text, in bytes */
  ARRAY(SvgId) ids;
  ARRAY(SvgNode *) sheets; /* the style elements */
  bool has_unknown_style;  /* so only librsvg knows how each element looks */

  char left_out[SVG_MOST_NAMED][SVG_LONGEST_NAMED + 1];
  size_t left_out_count; /* may be one more than are named */

  double width, height; /* as drawn, in pixels; the canvas is this rounded up */
  SvgBox view;          /* the viewBox, which we supply if the file has none */

  struct SvgLibrary *library;
  bool has_been_refused; /* librsvg could not draw one of our documents */
  unsigned excerpt_count;
} Svg;

enum { SVG_DPI = 96 }; /* as CSS fixes it */

#define SVG_SPACES " \t\n\r\f"

static inline bool svg_is(const char *text, const char *word) {
  return text && !strcmp(text, word);
}

static inline bool svg_is_among(const char *text, const char *const *words, size_t count) {
  for (size_t i = 0; i < count; i++) {
    if (svg_is(text, words[i]))
      return true;
  }
  return false;
}
#define SVG_IS_AMONG(text, words) svg_is_among(text, words, COUNT_OF(words))

/* Each function below that can fail fills in the file's error. */

/* svg_match.c */

bool svg_matches(const uint8_t *head, size_t size);
bool svg_is_packed(const uint8_t *bytes, size_t size);

/* svg_text.c */

/* Unpacks the file and converts it to UTF-8. */
bool svg_read_text(ArtFile *file, Text *text);

/* svg_parse.c */

bool svg_parse(Svg *svg, const Text *text);

/* These two are in the arena. The copy ends in a NUL. */
void *svg_allocate(Svg *svg, size_t count, size_t size);
char *svg_copy(Svg *svg, const char *text, size_t size);

/* NULL if it has none. */
const char *svg_attribute(const SvgNode *node, const char *name);

/* svg_references.c */

/* A stretch of a longer text. */
typedef struct {
  const char *start;
  size_t size;
} SvgSpan;

/* Each remembers, for the warning, what lies outside the file: an address that is known to, the
 * address in an href, which then must be dropped, or those in a piece of CSS. */
void svg_leave_out(Svg *svg, SvgSpan address);
bool svg_screen_href(Svg *svg, const char *href);
void svg_screen_css(Svg *svg, const char *css);
void svg_warn_of_left_out(const Svg *svg);

/* Sorts the ids. Call it before the next three. */
void svg_index_ids(Svg *svg);

SvgNode *svg_element_with_id(const Svg *svg, SvgSpan id);

/* The next element that the pair refers to, or NULL. `cursor` starts at the pair's value. */
SvgNode *svg_next_target(const Svg *svg, const char *name, const char **cursor);

bool svg_check_depth(Svg *svg);
bool svg_refuse_depth(const Svg *svg);

/* svg_style.c */

/* Gives each element its `style`. */
bool svg_apply_styles(Svg *svg);

/* The element's own value, from its style or else its attribute; NULL if it has none. */
const char *svg_property(const SvgNode *node, const char *name);

/* Whether it has a value other than "none". */
bool svg_has_effect(const SvgNode *node, const char *name);

/* svg_size.c */

/* Of the node and all that it holds. librsvg prints or aborts on a font that cannot be made. */
bool svg_check_font_sizes(const Svg *svg, const SvgNode *node);

/* Sets the size, the view, the canvas and the resolution. */
bool svg_choose_size(Svg *svg);

/* svg_write.c */

/* A document for librsvg. Start with a zeroed one, use it again at will, and free bytes.items. */
typedef struct {
  Bytes bytes;
  size_t element_count;
  bool may_spill; /* it has something, such as a blur or an arrowhead, that svg_measure misses */
} SvgDocument;

bool svg_write_whole(Svg *svg, SvgDocument *document);

/* The element alone, as it lies on the canvas, but without the opacity and blending that its layer
 * and its groups take over. The document shows the `window` of the canvas, and fills any bitmap. */
bool svg_write_element(Svg *svg, SvgNode *node, SvgBox window, SvgDocument *document);

/* These are for svg_measure, and so have no clips, masks or filters. The first is in the canvas's
 * coordinates, and the second in those of the group's children. */
bool svg_write_outline(Svg *svg, SvgNode *node, SvgDocument *document);
bool svg_write_contents(Svg *svg, SvgNode *group, SvgDocument *document);

/* svg_draw.c */

bool svg_load_library(Svg *svg);

/* Draws the document at the given size, from the corner of a bitmap that is all transparent. */
bool svg_draw(Svg *svg, const SvgDocument *document, double width, double height, Bitmap *bitmap);

/* The bounds of what it paints, and of its shapes without their strokes. */
bool svg_measure(Svg *svg, const SvgDocument *document, SvgBox *ink, SvgBox *shapes);

/* svg_plan.c */

/* An element that is to be a layer or a group. */
typedef struct {
  SvgNode *node;
  int nesting;
  bool is_group;
  int number;      /* among the pieces with its tag, from 1 */
  Rectangle place; /* holds all that it paints on the canvas */
} SvgPiece;

typedef ARRAY(SvgPiece) SvgPlan;

/* In painting order, without places. Past a budget it is coarser or empty, with a note. */
bool svg_plan_layers(Svg *svg, SvgPlan *plan);

/* The note that the picture comes without layers, and why. */
void svg_note_no_layers(const Svg *svg, const char *format, ...) PRINTF_LIKE(2, 3);

/* Adds the piece's layer, with all but its pixels. */
Layer *svg_add_layer(Svg *svg, const SvgPiece *piece);

/* svg_layers.c */

bool svg_read_layers(Svg *svg);
