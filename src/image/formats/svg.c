/* SVG, drawn by librsvg: the order of the stages, which svg.h describes. */
#include "image/formats/svg.h"

#include "base/limits.h"

#include <stdlib.h>

/* Entities can make a tree far larger than its text. This is room for any tree without them. */
static const size_t tree_limit = (size_t)LIMIT_SVG_MIB * 3 << 20;

static bool read_tree(Svg *svg) {
  Text text;
  if (!svg_read_text(svg->file, &text))
    return false;
  svg->size = text.size;
  bool ok = svg_parse(svg, &text);
  text_free(&text);
  return ok;
}

static bool draw_picture(Svg *svg) {
  SvgDocument document = {0};
  bool ok = svg_write_whole(svg, &document);
  if (ok)
    ok = svg_draw(svg, &document, svg->width, svg->height, &svg->file->artwork->picture);
  free(document.bytes.items);
  return ok;
}

static bool read_svg(Svg *svg) {
  if (!read_tree(svg))
    return false;
  svg_index_ids(svg);
  if (!svg_apply_styles(svg))
    return false;
  if (!svg_check_depth(svg))
    return false;
  if (!svg_check_font_sizes(svg, svg->root))
    return false;

  if (!svg_load_library(svg))
    return false;
  if (!svg_choose_size(svg))
    return false;
  if (!draw_picture(svg))
    return false;
  svg_warn_of_left_out(svg);

  if (!svg->file->request->wants_layers)
    return true;
  return svg_read_layers(svg);
}

static bool open_svg(ArtFile *file) {
  Svg svg = {file, .arena.limit = tree_limit};
  bool ok = read_svg(&svg);
  free(svg.ids.items);
  free(svg.sheets.items);
  arena_free(&svg.arena);
  return ok;
}

const ArtFormat svg_format = {"SVG", "an SVG drawing", svg_matches, open_svg};
