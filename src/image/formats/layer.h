/* One layer of an artwork, or one group of layers. */
#pragma once

#include "image/raster/bitmap.h"
#include "image/raster/blend.h"
#include "image/raster/rectangle.h"

/* How much of a layer shows, from 0 to 255. A zeroed one hides nothing. */
typedef struct {
  bool is_present;
  Rectangle place; /* within the canvas; may be empty */
  uint8_t *values; /* one for each pixel of the place */
  uint8_t outside; /* the value everywhere else */
} LayerMask;

/* An artwork lists its layers from the bottom up. A group comes just before the layers that it
 * holds, whose nesting is one more than its own. */
typedef struct {
  char *name; /* UTF-8, with no control characters; may be empty */
  int nesting;
  bool is_group;
  bool is_hidden;  /* by itself; a hidden group hides all that it holds too */
  bool is_clipped; /* to the nearest layer beneath it, in its group, that is not */
  BlendMode blend;
  float opacity;      /* 0..1 */
  char unapplied[64]; /* what we cannot show of it, such as "a Levels adjustment"; mostly empty */

  Rectangle place; /* of its pixels, within the canvas; empty for a group, or if none shows */
  Bitmap pixels;   /* of that size */
  LayerMask mask;
} Layer;

static inline int layer_mask_at(const LayerMask *mask, int x, int y) {
  if (!mask->is_present)
    return 255;
  if (!rectangle_holds(mask->place, x, y))
    return mask->outside;
  return mask->values[rectangle_index(mask->place, x, y)];
}

/* Frees the pixels and the mask, and leaves the rest. */
void layer_clear(Layer *layer);

/* Shrinks the layer to what shows within the canvas. Until then its place may be anywhere. */
void layer_trim(Layer *layer, Rectangle canvas);

/* The index just past this layer and all that it holds. */
size_t layer_end(const Layer *layers, size_t count, size_t index);
