/* Joins an Aseprite file's layers, tilesets and cels, and checks all of their sizes before any is
 * unpacked. */
#include "image/formats/aseprite.h"

#include "base/limits.h"

#include <stdio.h>
#include <stdlib.h>

enum {
  BEST_DEFLATE_RATIO = 1032, /* no stream unpacks to more times its own size */
  LISTING_COST = 1024,       /* listing a layer in a frame takes as long as this many bytes */
};

uint64_t ase_image_size(const Sprite *sprite, const AseImage *image) {
  size_t item_size = image->type == ASE_TILEMAP_CEL ? image->tile_bits.size : sprite->mode;
  return (uint64_t)image->width * (uint64_t)image->height * item_size;
}

uint64_t ase_tileset_size(const Sprite *sprite, const AseTileset *tileset) {
  uint64_t area = (uint64_t)tileset->tile_width * (uint64_t)tileset->tile_height;
  assert(area <= LIMIT_ART_PIXELS);
  return area * tileset->tile_count * sprite->mode;
}

Rectangle ase_cel_place(const ArtFile *file, const AseCel *cel) {
  const Sprite *sprite = file->state;
  int64_t width = cel->image.width;
  int64_t height = cel->image.height;
  if (cel->image.type == ASE_TILEMAP_CEL) {
    const AseTileset *tileset = sprite->layers.items[cel->layer].tileset;
    width = MIN(width * tileset->tile_width, INT32_MAX);
    height = MIN(height * tileset->tile_height, INT32_MAX);
  }
  Rectangle whole = {cel->left, cel->top, (int)width, (int)height};
  return rectangle_overlap(whole, art_canvas(file));
}

static bool check_tilesets(ArtFile *file) {
  Sprite *sprite = file->state;
  uint64_t held = 0;
  ARRAY_EACH (tileset, &sprite->tilesets) {
    if (tileset->is_external)
      continue;
    if (!tileset->tile_width || !tileset->tile_height)
      return art_damaged(file, "the tiles of tileset %u have no size", tileset->id);
    size_t stack_size = (size_t)tileset->tile_count * sprite->mode;
    if (!art_expect(file, tileset->tile_width, tileset->tile_height, stack_size))
      return false;

    uint64_t size = ase_tileset_size(sprite, tileset);
    held += size;
    if (held > (uint64_t)LIMIT_ART_HELD_GIB << 30)
      return fail(file->error, file->path, "its tilesets pass the limit of %d GiB",
                  LIMIT_ART_HELD_GIB);
    if (size > (uint64_t)tileset->packed.size * BEST_DEFLATE_RATIO)
      return art_damaged(file, "tileset %u has too few pixels", tileset->id);
  }
  return true;
}

static bool find_tileset(ArtFile *file, AseLayer *layer) {
  Sprite *sprite = file->state;
  ARRAY_EACH (tileset, &sprite->tilesets) {
    if (tileset->id == layer->tileset_id)
      layer->tileset = tileset;
  }
  if (!layer->tileset)
    return art_damaged(file, "the layer \"%s\" uses tileset %u, which does not exist",
                       layer->listed.name, layer->tileset_id);

  if (layer->tileset->is_external) {
    layer->has_pixels = false;
    snprintf(layer->listed.unapplied, sizeof layer->listed.unapplied,
             "the tiles of an external tileset");
  }
  return true;
}

static bool check_layers(ArtFile *file) {
  Sprite *sprite = file->state;
  int frame_count = file->artwork->frame_count;
  Rectangle canvas = art_canvas(file);
  bool shows_level[LIMIT_ART_NESTING + 2] = {true};
  ARRAY_EACH (layer, &sprite->layers) {
    int nesting = layer->listed.nesting;
    layer->is_shown = shows_level[nesting] && !layer->listed.is_hidden;
    shows_level[nesting + 1] = layer->is_shown;

    if (layer->type == ASE_TILEMAP_LAYER && !find_tileset(file, layer))
      return false;
    if (ase_fills_canvas(sprite, layer) &&
        !art_expect(file, canvas.width, canvas.height, (size_t)frame_count * sizeof(Rgba)))
      return false;
  }
  return art_expect(file, (int64_t)sprite->layers.count, frame_count, LISTING_COST);
}

static int compare_cels(const void *first, const void *second) {
  const AseCel *a = first;
  const AseCel *b = second;
  return a->frame != b->frame ? a->frame - b->frame : a->layer - b->layer;
}

const AseCel *ase_find_cel(const Sprite *sprite, int frame, int layer) {
  if (!sprite->cels.count)
    return NULL;
  AseCel key = {frame, layer};
  return bsearch(&key, sprite->cels.items, sprite->cels.count, sizeof key, compare_cels);
}

static bool refuse_cel(ArtFile *file, const AseCel *cel, const char *fault) {
  const Sprite *sprite = file->state;
  return art_damaged(file, "in frame %d, the cel of the layer \"%s\" %s", cel->frame + 1,
                     sprite->layers.items[cel->layer].listed.name, fault);
}

/* A link shares the image, but has its own place, opacity and z-index. */
static bool follow_link(ArtFile *file, AseCel *cel) {
  const AseCel *original = ase_find_cel(file->state, cel->linked_frame, cel->layer);
  if (!original || original->frame >= cel->frame)
    return refuse_cel(file, cel, "is linked to no earlier cel");
  cel->image = original->image;
  return true;
}

static bool check_cel(ArtFile *file, const AseCel *cel) {
  const Sprite *sprite = file->state;
  const AseLayer *layer = &sprite->layers.items[cel->layer];
  const AseImage *image = &cel->image;
  if (!layer->has_pixels || image->type > ASE_TILEMAP_CEL)
    return true;

  if (!art_expect(file, image->width, image->height, sizeof(Rgba)))
    return false;
  if (image->type == ASE_TILEMAP_CEL) {
    if (!layer->tileset)
      return refuse_cel(file, cel, "has tiles, but the layer is no tilemap");
    if (!image->tile_bits.size || !image->tile_bits.index_mask)
      return refuse_cel(file, cel, "numbers its tiles in an unknown way");
    Rectangle place = ase_cel_place(file, cel);
    if (!art_expect(file, place.width, place.height, sizeof(Rgba)))
      return false;
  }

  uint64_t ratio = image->type == ASE_RAW_CEL ? 1 : BEST_DEFLATE_RATIO;
  if (ase_image_size(sprite, image) > image->data.size * ratio)
    return refuse_cel(file, cel, "has too few pixels");
  return true;
}

static bool check_cels(ArtFile *file) {
  Sprite *sprite = file->state;
  if (!sprite->cels.count)
    return true;
  if (sprite->mode == ASE_INDEXED && !sprite->palette_changes.count)
    return art_damaged(file, "its colours are indexed, but it has no palette");

  qsort(sprite->cels.items, sprite->cels.count, sizeof(AseCel), compare_cels);
  ARRAY_EACH (cel, &sprite->cels) {
    bool is_last = cel + 1 == sprite->cels.items + sprite->cels.count;
    if (!is_last && compare_cels(cel, cel + 1) == 0)
      return refuse_cel(file, cel, "is given twice");
    if (cel->image.type == ASE_LINKED_CEL && !follow_link(file, cel))
      return false;
    if (!check_cel(file, cel))
      return false;
  }
  return true;
}

bool ase_finish_index(ArtFile *file) {
  if (!check_tilesets(file))
    return false;
  if (!check_layers(file))
    return false;
  return check_cels(file);
}
