/* dump_layers ART FOLDER [FRAME]: writes each layer's pixels as FOLDER/N.rgba, in the machine's
 * byte order, and its mask as FOLDER/N.mask. Prints the layers as JSON, from the bottom up. */
#include "base/output.h"
#include "image/formats/artwork.h"

#include <jansson.h>
#include <stdlib.h>

static void save(const char *folder, size_t index, const char *ending, const void *bytes,
                 size_t size) {
  char path[4096];
  snprintf(path, sizeof path, "%s/%zu.%s", folder, index, ending);
  Error error;
  if (size && !output_save(path, bytes, size, &error))
    abort();
}

static json_t *json_place(Rectangle place) {
  return json_pack("[iiii]", place.left, place.top, place.width, place.height);
}

static json_t *json_layer(const Layer *layer) {
  const LayerMask *mask = &layer->mask;
  json_t *masking = json_null();
  if (mask->is_present)
    masking = json_pack("{so si}", "place", json_place(mask->place), "outside", mask->outside);
  return json_pack("{ss si sb sb sb ss sf ss so si so}", "name", layer->name, "nesting",
                   layer->nesting, "group", layer->is_group, "hidden", layer->is_hidden, "clipped",
                   layer->is_clipped, "blend", blend_mode_name(layer->blend), "opacity",
                   layer->opacity, "unapplied", layer->unapplied, "place", json_place(layer->place),
                   "depth", layer->pixels.depth, "mask", masking);
}

int main(int count, char **words) {
  if (count < 3)
    return 2;
  ArtRequest request = {count > 3 ? atoi(words[3]) : 0, .wants_layers = true};
  Artwork artwork;
  Error error;
  if (!artwork_load(&artwork, words[1], &request, &error)) {
    fprintf(stderr, "%s\n", error.text);
    artwork_free(&artwork);
    return 1;
  }

  json_t *list = json_array();
  for (size_t i = 0; i < artwork.layers.count; i++) {
    const Layer *layer = &artwork.layers.items[i];
    json_array_append_new(list, json_layer(layer));
    save(words[2], i, "rgba", layer->pixels.pixels,
         rectangle_area(layer->place) * rgba_size(layer->pixels.depth));
    save(words[2], i, "mask", layer->mask.values, rectangle_area(layer->mask.place));
  }
  json_dumpf(list, stdout, 0);
  json_decref(list);
  artwork_free(&artwork);
  return 0;
}
