/* Reads the stack.xml of an OpenRaster file.
 *
 *   image: <image w h [xres yres version]> stack </image>
 *   stack: <stack> (stack | <layer src> | <text> | <filter>)... </stack>, from the top down
 *
 * Any other element is some program's own, and is skipped with all that it holds. */
#include "image/formats/openraster.h"

#include "base/limits.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char stack_name[] = "stack.xml";

/* The depths of elements. A layer's nesting is counted from the third. */
enum { IMAGE_DEPTH, ROOT_DEPTH, LAYER_DEPTH };

/* Far off any canvas, and yet safe to add a width to. */
enum { FARTHEST = 1 << 30 };

/* An element that has started and not ended. */
typedef struct {
  bool is_stack;
  size_t layer; /* its index, unless it is the image or the root stack */
  double x, y;  /* what it adds to the places of all that it holds */
} Open;

typedef struct {
  OpenRaster *raster;
  Open open[LAYER_DEPTH + LIMIT_ART_NESTING + 1]; /* by depth */
  int open_count;                                 /* deeper elements are being skipped */
  size_t ended_count;                             /* of layers and groups */
  bool has_root;
  bool is_first_version;
  bool stacks_have_places;
} StackReader;

static bool is_named(const XmlElement *element, const char *name) {
  return !strcmp(element->name, name);
}

static bool says(const XmlElement *element, const char *attribute, const char *value) {
  return !strcasecmp(xml_text(element, attribute), value);
}

static bool start_image(StackReader *reader, const XmlElement *element) {
  OpenRaster *raster = reader->raster;
  if (!is_named(element, "image"))
    return art_damaged(raster->file, "%s describes no image", stack_name);

  /* Version 0.0.6 took x and y away from stacks. */
  reader->stacks_have_places = strverscmp(xml_text(element, "version"), "0.0.6") < 0;
  reader->is_first_version = says(element, "version", "0.0.1");
  raster->resolution = xml_resolution(element, "xres", "yres");
  reader->open[reader->open_count++] = (Open){0};
  return xml_set_canvas(raster->file, stack_name, element, "w", "h");
}

/* Adds the element's own place to that of its stack. */
static bool read_place(const StackReader *reader, const XmlElement *element, Open *open) {
  double x = 0;
  double y = 0;
  if (!open->is_stack || reader->stacks_have_places) {
    if (!xml_number(element, "x", &x) || !xml_number(element, "y", &y))
      return false;
  }

  const Open *parent = &reader->open[element->depth - 1];
  open->x = CLAMP(parent->x + x, -FARTHEST, FARTHEST);
  open->y = CLAMP(parent->y + y, -FARTHEST, FARTHEST);
  return true;
}

/* The root is always an isolated group, whatever it says of its opacity or mode. */
static bool start_root(StackReader *reader, const XmlElement *element) {
  /* Krita notes how far a group was moved, but places its layers on the canvas all the same. Only
   * its root has both of these under that version. */
  if (reader->is_first_version && xml_text(element, "isolation")[0] && xml_text(element, "x")[0])
    reader->stacks_have_places = false;

  Open root = {.is_stack = true};
  if (!read_place(reader, element, &root))
    return art_damaged(reader->raster->file, "in %s, the x or y of the stack is not a number",
                       stack_name);
  reader->has_root = true;
  reader->open[reader->open_count++] = root;
  return true;
}

static bool read_appearance(ArtFile *file, const XmlElement *element, Layer *layer,
                            LayerSource *source) {
  double opacity = 1;
  if (!xml_number(element, "opacity", &opacity))
    return art_damaged(file, "in %s, the opacity of \"%s\" is not a number", stack_name,
                       layer->name);
  layer->opacity = (float)CLAMP(opacity, 0, 1);
  layer->is_hidden = says(element, "visibility", "hidden");

  source->keeps_alpha = says(element, "alpha-preserve", "true");
  openraster_set_blend(layer, source, xml_text(element, "composite-op"));

  /* The programs that say nothing of isolation, such as GIMP, do isolate their groups. */
  bool is_plain = layer->blend == BLEND_NORMAL && !source->keeps_alpha && !layer->unapplied[0];
  if (layer->is_group && is_plain && says(element, "isolation", "auto"))
    layer->blend = BLEND_PASS_THROUGH;
  return true;
}

static bool read_content(ArtFile *file, const XmlElement *element, Layer *layer,
                         LayerSource *source) {
  if (layer->is_group)
    return true;
  if (!is_named(element, "layer")) {
    source->is_undrawn = true;
    snprintf(layer->unapplied, sizeof layer->unapplied, "%s",
             is_named(element, "text") ? "text" : "a filter");
    return true;
  }

  source->entry_name = strdup(xml_text(element, "src"));
  if (!source->entry_name)
    return fail_memory(file->error);
  return true;
}

static bool start_layer(StackReader *reader, const XmlElement *element) {
  OpenRaster *raster = reader->raster;
  ArtFile *file = raster->file;
  const char *name = xml_text(element, "name");
  Layer *layer = art_add_layer(file, name, strlen(name), element->depth - LAYER_DEPTH);
  if (!layer)
    return false;
  layer->is_group = is_named(element, "stack");

  Open open = {layer->is_group, raster->sources.count};
  if (!read_place(reader, element, &open))
    return art_damaged(file, "in %s, the x or y of \"%s\" is not a number", stack_name,
                       layer->name);
  assert(reader->open_count < (int)COUNT_OF(reader->open));
  reader->open[reader->open_count++] = open;

  LayerSource placed = {.left = (int)lround(open.x), .top = (int)lround(open.y)};
  if (!array_push(&raster->sources, placed))
    return fail_memory(file->error);
  LayerSource *source = &raster->sources.items[open.layer];
  if (!read_appearance(file, element, layer, source))
    return false;
  return read_content(file, element, layer, source);
}

static bool is_layer(const XmlElement *element) {
  return is_named(element, "layer") || is_named(element, "stack") || is_named(element, "text") ||
         is_named(element, "filter");
}

static bool start_element(void *context, const XmlElement *element) {
  StackReader *reader = context;
  if (element->depth > reader->open_count)
    return true;
  if (element->depth == IMAGE_DEPTH)
    return start_image(reader, element);
  if (element->depth == ROOT_DEPTH && is_named(element, "stack") && !reader->has_root)
    return start_root(reader, element);
  if (reader->open[element->depth - 1].is_stack && is_layer(element))
    return start_layer(reader, element);
  return true;
}

static void end_element(void *context, int depth) {
  StackReader *reader = context;
  if (depth >= reader->open_count)
    return;
  reader->open_count = depth;
  if (depth >= LAYER_DEPTH)
    reader->raster->sources.items[reader->open[depth].layer].rank = reader->ended_count++;
}

/* We list layers from the bottom up, with a group before its layers. That is just the reverse of
 * the order in which their elements end. Each swap puts one in its place. */
static void put_in_order(OpenRaster *raster) {
  Layer *layers = raster->file->artwork->layers.items;
  LayerSource *sources = raster->sources.items;
  size_t count = raster->sources.count;
  for (size_t i = 0; i < count;) {
    size_t place = count - 1 - sources[i].rank;
    if (place == i) {
      i++;
      continue;
    }

    Layer layer = layers[place];
    layers[place] = layers[i];
    layers[i] = layer;
    LayerSource source = sources[place];
    sources[place] = sources[i];
    sources[i] = source;
  }
}

bool openraster_read_stack(OpenRaster *raster) {
  StackReader reader = {raster};
  if (!zip_xml_read(raster->art, stack_name, &(XmlVisitor){start_element, end_element, &reader}))
    return false;
  if (!reader.has_root)
    return art_damaged(raster->file, "%s has no stack of layers", stack_name);

  assert(reader.ended_count == raster->file->artwork->layers.count);
  put_in_order(raster);
  openraster_resolve_clipping(raster);
  return true;
}
