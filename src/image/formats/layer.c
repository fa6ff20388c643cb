/* Keeps a layer's memory to its own rectangle. */
#include "image/formats/layer.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static void free_pixels(Layer *layer) {
  free(layer->pixels.pixels);
  layer->pixels = (Bitmap){0};
  layer->place = (Rectangle){0};
}

void layer_clear(Layer *layer) {
  free_pixels(layer);
  free(layer->mask.values);
  layer->mask = (LayerMask){0};
}

static bool shows_at(const Layer *layer, int x, int y) {
  size_t index = rectangle_index(layer->place, x, y);
  return rgba_sample(layer->pixels.pixels, layer->pixels.depth, 4 * index + 3) != 0;
}

static Rectangle showing_part(const Layer *layer, Rectangle within) {
  Rectangle showing = {0};
  for (int y = within.top; y < within.top + within.height; y++) {
    int left = within.left;
    int right = within.left + within.width;
    while (left < right && !shows_at(layer, left, y))
      left++;
    while (left < right && !shows_at(layer, right - 1, y))
      right--;
    if (left < right)
      showing = rectangle_union(showing, (Rectangle){left, y, right - left, 1});
  }
  return showing;
}

/* Moves the rows of `to` to the start of the block, and gives the rest back. */
static void *crop(void *block, Rectangle from, Rectangle to, size_t item_size) {
  if (rectangle_is_empty(to)) {
    free(block);
    return NULL;
  }
  if (rectangle_area(to) == rectangle_area(from))
    return block;

  uint8_t *items = block;
  size_t row_size = (size_t)to.width * item_size;
  for (int row = 0; row < to.height; row++)
    memmove(items + (size_t)row * row_size,
            items + rectangle_index(from, to.left, to.top + row) * item_size, row_size);
  void *smaller = realloc(block, (size_t)to.height * row_size);
  return smaller ? smaller : block;
}

void layer_trim(Layer *layer, Rectangle canvas) {
  LayerMask *mask = &layer->mask;
  Rectangle masked = rectangle_overlap(mask->place, canvas);
  mask->values = crop(mask->values, mask->place, masked, 1);
  mask->place = masked;

  Bitmap *pixels = &layer->pixels;
  Rectangle showing = {0};
  if (pixels->pixels) {
    assert(pixels->width == layer->place.width && pixels->height == layer->place.height);
    showing = showing_part(layer, rectangle_overlap(layer->place, canvas));
  }
  if (rectangle_is_empty(showing)) {
    free_pixels(layer);
    return;
  }
  pixels->pixels = crop(pixels->pixels, layer->place, showing, rgba_size(pixels->depth));
  pixels->width = showing.width;
  pixels->height = showing.height;
  layer->place = showing;
}

size_t layer_end(const Layer *layers, size_t count, size_t index) {
  size_t end = index + 1;
  while (end < count && layers[end].nesting > layers[index].nesting)
    end++;
  return end;
}
