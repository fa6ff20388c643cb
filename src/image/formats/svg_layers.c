/* Draws each painted element of an SVG by itself, in a bitmap of its own size. */
#include "image/formats/svg.h"

#include "base/limits.h"

#include <math.h>
#include <stdlib.h>

enum {
  EDGE_MARGIN = 2,  /* pixels around a measured outline, for its soft edge */
  PROBE_STEP = 8,   /* the canvas's pixels to each of a probe's, each way */
  PROBE_MARGIN = 4, /* in a probe's pixels, for what is too faint or too fine to show in it */

  /* What layers share, such as a clip or a pattern, is read again for each. They may come to this
   * much beyond a few times the file, where an element costs as much as some bytes of a path. */
  REREADING_MIB = 128,
  REREADING_TIMES = 4,
  ELEMENT_COST = 200,
};

typedef struct {
  Svg *svg;
  SvgPlan plan;
  SvgDocument document;
} Splitter;

static SvgBox box_of(Rectangle place) {
  return (SvgBox){place.left, place.top, place.width, place.height};
}

/* Empties the plan if it would take too long. Writing is quick beside librsvg's reading. */
static bool check_rereading(Splitter *splitter) {
  Svg *svg = splitter->svg;
  SvgDocument *document = &splitter->document;
  size_t budget = ((size_t)REREADING_MIB << 20) + REREADING_TIMES * svg->size;
  size_t cost = 0;
  for (size_t i = 0; i < splitter->plan.count && cost <= budget; i++) {
    const SvgPiece *piece = &splitter->plan.items[i];
    if (piece->is_group)
      continue;
    if (!svg_write_element(svg, piece->node, box_of(art_canvas(svg->file)), document))
      return false;
    cost += document->bytes.count + ELEMENT_COST * document->element_count;
  }

  if (cost > budget) {
    splitter->plan.count = 0;
    svg_note_no_layers(svg, "its elements, each with all that it uses, come to over %d MiB",
                       REREADING_MIB);
  }
  return true;
}

static bool depends_on_bounds(const Svg *svg, const SvgNode *group) {
  if (svg_has_effect(group, "mask"))
    return true;
  const char *clip = svg_property(group, "clip-path");
  const SvgNode *path = clip ? svg_next_target(svg, "clip-path", &clip) : NULL;
  return path && svg_is(svg_attribute(path, "clipPathUnits"), "objectBoundingBox");
}

static bool measure_group(Splitter *splitter, SvgNode *group) {
  Svg *svg = splitter->svg;
  if (!depends_on_bounds(svg, group))
    return true;

  SvgBox ink;
  SvgBox shapes;
  if (!svg_write_contents(svg, group, &splitter->document))
    return false;
  if (!svg_measure(svg, &splitter->document, &ink, &shapes))
    return false;
  if (!isfinite(shapes.left + shapes.top + shapes.width + shapes.height))
    return true;

  group->contents = svg_allocate(svg, 1, sizeof shapes);
  if (!group->contents)
    return false;
  *group->contents = shapes;
  return true;
}

/* The pixels of the canvas that the box touches, with a margin. */
static Rectangle pixels_of(SvgBox box, int margin, Rectangle canvas) {
  double left = fmax(floor(box.left) - margin, 0);
  double top = fmax(floor(box.top) - margin, 0);
  double right = fmin(ceil(box.left + box.width) + margin, canvas.width);
  double bottom = fmin(ceil(box.top + box.height) + margin, canvas.height);
  if (!(box.width > 0 || box.height > 0) || left >= right || top >= bottom)
    return (Rectangle){0};
  return (Rectangle){(int)left, (int)top, (int)(right - left), (int)(bottom - top)};
}

static bool draw_element(Splitter *splitter, SvgNode *node, Rectangle window, Bitmap *bitmap) {
  if (!svg_write_element(splitter->svg, node, box_of(window), &splitter->document))
    return false;
  return svg_draw(splitter->svg, &splitter->document, bitmap->width, bitmap->height, bitmap);
}

/* Finds how far a shadow or an arrowhead reaches, by drawing the element on a small canvas. */
static bool probe_element(Splitter *splitter, SvgPiece *piece) {
  ArtFile *file = splitter->svg->file;
  Rectangle canvas = art_canvas(file);
  Rectangle small = {0, 0, divide_up(canvas.width, PROBE_STEP),
                     divide_up(canvas.height, PROBE_STEP)};
  Rectangle window = {0, 0, small.width * PROBE_STEP, small.height * PROBE_STEP};

  Layer probe = {0};
  bool ok = art_make_pixels(file, &probe, small, 8);
  if (ok)
    ok = draw_element(splitter, piece->node, window, &probe.pixels);
  if (ok) {
    layer_trim(&probe, small);
    Rectangle seen = probe.place;
    SvgBox box = box_of((Rectangle){seen.left * PROBE_STEP, seen.top * PROBE_STEP,
                                    seen.width * PROBE_STEP, seen.height * PROBE_STEP});
    piece->place = rectangle_union(pixels_of(box_of(piece->place), PROBE_STEP, canvas),
                                   pixels_of(box, PROBE_MARGIN * PROBE_STEP, canvas));
  }
  layer_clear(&probe);
  return ok;
}

static bool place_element(Splitter *splitter, SvgPiece *piece) {
  Svg *svg = splitter->svg;
  SvgBox ink;
  SvgBox shapes;
  if (!svg_write_outline(svg, piece->node, &splitter->document))
    return false;
  if (!svg_measure(svg, &splitter->document, &ink, &shapes))
    return false;

  piece->place = pixels_of(ink, EDGE_MARGIN, art_canvas(svg->file));
  if (splitter->document.may_spill)
    return probe_element(splitter, piece);
  return true;
}

/* Empties the plan if its layers would be too large. */
static bool place_pieces(Splitter *splitter) {
  Svg *svg = splitter->svg;
  if (splitter->plan.count && !measure_group(splitter, svg->root))
    return false;

  uint64_t area = 0;
  ARRAY_EACH (piece, &splitter->plan) {
    bool ok =
        piece->is_group ? measure_group(splitter, piece->node) : place_element(splitter, piece);
    if (!ok)
      return false;

    area += rectangle_area(piece->place);
    if (area > (uint64_t)LIMIT_SVG_LAYER_MEGAPIXELS << 20) {
      splitter->plan.count = 0;
      svg_note_no_layers(svg, "its elements cover over the limit of %d megapixels in all",
                         LIMIT_SVG_LAYER_MEGAPIXELS);
    }
  }
  return true;
}

static bool draw_layer(Splitter *splitter, const SvgPiece *piece, Layer *layer) {
  ArtFile *file = splitter->svg->file;
  if (rectangle_is_empty(piece->place))
    return true;
  if (!art_make_pixels(file, layer, piece->place, 8))
    return false;
  if (!draw_element(splitter, piece->node, piece->place, &layer->pixels))
    return false;
  return art_keep_layer(file, layer);
}

static void drop_last_layer(Artwork *artwork) {
  Layer *layer = &artwork->layers.items[--artwork->layers.count];
  layer_clear(layer);
  free(layer->name);
}

/* Before a layer is added at this nesting: drops what has ended without painting anything. */
static void drop_empty_layers(Artwork *artwork, int nesting) {
  while (artwork->layers.count) {
    const Layer *last = &artwork->layers.items[artwork->layers.count - 1];
    if (last->nesting < nesting || !rectangle_is_empty(last->place))
      return;
    drop_last_layer(artwork);
  }
}

static bool draw_layers(Splitter *splitter) {
  Artwork *artwork = splitter->svg->file->artwork;
  ARRAY_EACH (piece, &splitter->plan) {
    drop_empty_layers(artwork, piece->nesting);
    Layer *layer = svg_add_layer(splitter->svg, piece);
    if (!layer || !draw_layer(splitter, piece, layer))
      return false;
  }
  drop_empty_layers(artwork, 0);
  return true;
}

static bool split(Splitter *splitter) {
  if (!svg_plan_layers(splitter->svg, &splitter->plan))
    return false;
  if (!check_rereading(splitter))
    return false;
  if (!place_pieces(splitter))
    return false;
  return draw_layers(splitter);
}

bool svg_read_layers(Svg *svg) {
  Splitter splitter = {svg};
  bool ok = split(&splitter);
  free(splitter.plan.items);
  free(splitter.document.bytes.items);
  if (ok || !svg->has_been_refused)
    return ok;

  /* The picture was drawn, so the fault lies in something that it does not show. */
  while (svg->file->artwork->layers.count)
    drop_last_layer(svg->file->artwork);
  svg_note_no_layers(svg, "one of its elements cannot be drawn by itself");
  return true;
}
