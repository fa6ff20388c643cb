/* OpenRaster: a ZIP archive of a PNG for each layer, a merged picture, and stack.xml to list them.
 * This file chooses between the merged picture and our own merging of the layers. */
#include "image/formats/openraster.h"

#include "image/formats/composite.h"

#include <stdlib.h>
#include <string.h>

static const char merged_name[] = "mergedimage.png";

/* Below this alpha, of 255, a pixel's transparency is more than rounding. */
enum { NEARLY_OPAQUE = 250 };

/* What tells a false merged picture. */
typedef struct {
  int least_alpha, most_alpha; /* of 255 */
  bool is_blank;               /* all transparent, or all of one colour */
} Survey;

static Survey survey(const Bitmap *bitmap) {
  size_t area = bitmap_area(bitmap);
  Survey found = {.least_alpha = 255};
  for (size_t i = 0; i < area; i++) {
    int alpha = bitmap_pixel(bitmap, i).a;
    found.least_alpha = MIN(found.least_alpha, alpha);
    found.most_alpha = MAX(found.most_alpha, alpha);
  }

  const uint8_t *pixels = bitmap->pixels;
  size_t size = rgba_size(bitmap->depth);
  found.is_blank = !found.most_alpha || !memcmp(pixels, pixels + size, (area - 1) * size);
  return found;
}

/* Leaves `merged` empty if there is none of the canvas's size. */
static bool decode_merged(OpenRaster *raster, Bitmap *merged) {
  const ZipEntry *entry = zip_archive_find(raster->art->archive, merged_name);
  if (!entry)
    return true;

  ZipPng png;
  Rectangle canvas = art_canvas(raster->file);
  if (!zip_png_measure(raster->art, entry, merged_name, &png))
    return false;
  if (png.width != canvas.width || png.height != canvas.height)
    return true;
  if (!zip_png_expect(raster->art, &png, merged_name))
    return false;
  return zip_png_decode(raster->art, &png, merged_name, true, merged);
}

/* Whether the lowest visible layer by itself makes the picture opaque, as a background does. That
 * spares decoding the rest. */
static bool find_background(OpenRaster *raster, bool *has_background) {
  const Layer *layers = raster->file->artwork->layers.items;
  size_t count = raster->sources.count;
  *has_background = false;
  for (size_t i = 0; i < count; i++) {
    if (layers[i].blend == BLEND_DESTINATION_OUT || blend_is_unbounded(layers[i].blend))
      return true;
  }

  for (size_t i = 0; i < count; i = layers[i].is_hidden ? layer_end(layers, count, i) : i + 1) {
    const Layer *layer = &layers[i];
    if (layer->is_hidden)
      continue;
    if (layer->opacity < 1 || raster->sources.items[i].keeps_alpha)
      return true;
    if (layer->is_group)
      continue;

    if (!openraster_decode_layer(raster, i))
      return false;
    if (rectangle_area(layer->place) == rectangle_area(art_canvas(raster->file)))
      *has_background = survey(&layer->pixels).least_alpha >= NEARLY_OPAQUE;
    return true;
  }
  return true;
}

/* What the visible layers come to. */
typedef struct {
  int depth;
  bool has_undrawn;
} Visible;

static Visible visible_layers(const OpenRaster *raster) {
  const Layer *layers = raster->file->artwork->layers.items;
  size_t count = raster->sources.count;
  Visible visible = {.depth = 8};
  for (size_t i = 0; i < count; i = layers[i].is_hidden ? layer_end(layers, count, i) : i + 1) {
    if (layers[i].is_hidden)
      continue;
    visible.depth = MAX(visible.depth, raster->sources.items[i].png.depth);
    visible.has_undrawn |= raster->sources.items[i].is_undrawn;
  }
  return visible;
}

/* Scripts may write a blank merged picture, and MyPaint flattens its own on the paper even when
 * that is hidden. `flaw` becomes what is wrong, or stays NULL. */
static bool find_flaw(OpenRaster *raster, const Bitmap *merged, const char **flaw) {
  Artwork *artwork = raster->file->artwork;
  Survey theirs = survey(merged);
  raster->has_colour_space = !theirs.is_blank || artwork->colour_space.kind != COLOURS_SRGB;
  if (!theirs.is_blank) {
    if (theirs.least_alpha < 255)
      return true;
    bool has_background;
    if (!find_background(raster, &has_background))
      return false;
    if (has_background)
      return true;
  }

  /* What we cannot draw may account for any picture but an empty one. */
  if (!openraster_decode_layers(raster))
    return false;
  bool has_undrawn = visible_layers(raster).has_undrawn;
  if (has_undrawn && theirs.most_alpha)
    return true;

  if (!layers_composite(artwork->layers.items, artwork->layers.count, &artwork->picture,
                        raster->file->error))
    return false;
  Survey ours = survey(&artwork->picture);
  bool has_lost_all = !theirs.most_alpha && (ours.most_alpha || has_undrawn);
  if (has_lost_all || (theirs.is_blank && !ours.is_blank))
    *flaw = "is blank";
  else if (theirs.least_alpha == 255 && ours.least_alpha < NEARLY_OPAQUE)
    *flaw = "has a background that its layers lack";
  return true;
}

static bool merge_layers(OpenRaster *raster) {
  ArtFile *file = raster->file;
  if (!openraster_decode_layers(raster))
    return false;

  /* Only now is the depth known. */
  Rectangle canvas = art_canvas(file);
  free(file->artwork->picture.pixels);
  file->artwork->picture = (Bitmap){0};
  if (!art_set_canvas(file, canvas.width, canvas.height, visible_layers(raster).depth))
    return false;
  return art_composite(file);
}

/* Takes `merged` over if it is true. */
static bool make_picture(OpenRaster *raster, Bitmap *merged) {
  ArtFile *file = raster->file;
  if (!merged->pixels)
    return merge_layers(raster);

  const char *flaw = NULL;
  if (!find_flaw(raster, merged, &flaw))
    return false;
  if (flaw) {
    art_remark(file, MESSAGE_NOTE, "its merged picture %s, so the layers are merged anew", flaw);
    return merge_layers(raster);
  }

  free(file->artwork->picture.pixels);
  file->artwork->picture = *merged;
  *merged = (Bitmap){0};
  if (file->request->wants_layers)
    return openraster_decode_layers(raster);
  return true;
}

bool openraster_read(ZipArt *art) {
  ArtFile *file = art->file;
  OpenRaster raster = {art, file};
  Bitmap merged = {0};
  bool ok = openraster_read_stack(&raster);
  if (ok)
    ok = decode_merged(&raster, &merged);
  if (!raster.resolution.across)
    raster.resolution = file->artwork->resolution;
  if (ok)
    ok = make_picture(&raster, &merged);

  if (raster.resolution.across)
    file->artwork->resolution = raster.resolution;
  if (!file->request->wants_layers)
    art_drop_layers(file);

  free(merged.pixels);
  ARRAY_EACH (source, &raster.sources)
    free(source->entry_name);
  free(raster.sources.items);
  return ok;
}

/* Any other archive may be one whose entries come in an unusual order. */
static bool openraster_matches(const uint8_t *head, size_t size) {
  return zip_art_matches(head, size) && zip_art_guess(head, size) != &krita_format;
}

const ArtFormat openraster_format = {"OpenRaster", "an OpenRaster image", openraster_matches,
                                     zip_art_open};
