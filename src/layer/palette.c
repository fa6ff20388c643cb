/* A reverse palette as a resource. It has no pixels of its own: it names those of an image. */
#include "layer/kinds.h"

#include <stdlib.h>

static bool palette_open(Layer *layer, Error *error) {
  layer->state = calloc(1, sizeof(Palette));
  if (!layer->state) return fail_memory(error);
  Text text;
  bool ok = text_load(&text, layer->path, error) && palette_parse(layer->state, &text, error);
  text_free(&text);
  return ok;
}

const Palette *layer_palette(const Layer *layer) { return layer->state; }

static void palette_close(Layer *layer) {
  if (layer->state) palette_free(layer->state);
  free(layer->state);
}

const LayerKind palette_layer = {
    .operation = "rpal",
    .type = "rpal",
    .noun = "a palette",
    .open = palette_open,
    .close = palette_close,
};
