/* The set of layers, and their lifetimes. */
#include "layer/kinds.h"

#include "base/output.h"
#include "image/srgb.h"

#include <stdlib.h>
#include <string.h>

static const LayerKind *const kinds[] = {&frame_layer, &texture_layer,    &palette_layer,
                                         &mesh_layer,  &opengl_map_layer, &directx_map_layer,
                                         &holos_layer, &scene_layer,      &inflate_layer};

const LayerKind *layer_kind_at(size_t index) {
  return index < COUNT_OF(kinds) ? kinds[index] : NULL;
}

static void layer_close(Layer *layer) {
  if (layer->kind->close) layer->kind->close(layer);
  paths_free(&layer->other_inputs);
  free(layer->linear);
  layer->state = layer->linear = NULL;
}

static void layer_free(Layer *layer) {
  if (!layer) return;
  layer_close(layer);
  free(layer->name);
  free(layer->path);
  free(layer);
}

static bool layer_open(Layer *layer, Error *error) {
  if (layer->kind->open && !layer->kind->open(layer, error)) return false;
  if (!layer->kind->pixels) return true;
  layer->linear = srgb_linear_table(layer->image.depth);
  return layer->linear || fail_memory(error);
}

Layer *layers_add(LayerSet *set, const LayerKind *kind, const char *name, const char *path,
                  Place origin, Error *error) {
  Layer *layer = malloc(sizeof *layer);
  if (layer)
    *layer = (Layer){.kind = kind,
                     .name = strdup(name),
                     .path = strdup(path),
                     .origin = origin,
                     .index = set->layers.count,
                     .width = set->width,
                     .height = set->height,
                     .settings = set->settings};
  bool ok =
      (layer && layer->name && layer->path && array_reserve(&set->layers, 1)) || fail_memory(error);
  if (ok && layer_open(layer, error)) return set->layers.items[set->layers.count++] = layer;
  message_attribute(error, origin);
  layer_free(layer);
  return NULL;
}

Layer *layers_add_view(LayerSet *set, const LayerKind *kind, const char *name, const void *state,
                       Error *error) {
  Layer *layer = layers_add(set, kind, name, "", (Place){0}, error);
  if (layer) layer->state = (void *)state;
  return layer;
}

bool layers_restart(LayerSet *set, Error *error) {
  ARRAY_EACH (each, &set->layers) {
    Layer *layer = *each;
    if (!layer->fills_in_order && !layer->is_animated) continue;
    layer_close(layer);
    if (!layer_open(layer, error)) return message_attribute(error, layer->origin), false;
  }
  return true;
}

bool layers_are_spared(const LayerSet *set, const char *path, Error *error) {
  ARRAY_EACH (layer, &set->layers)
    if (!output_spares_input(path, (*layer)->path, error) ||
        !output_spares_inputs(path, &(*layer)->other_inputs, error))
      return false;
  return true;
}

bool layers_finish(LayerSet *set, Error *error) {
  ARRAY_EACH (layer, &set->layers)
    if ((*layer)->kind->finish && !(*layer)->kind->finish(*layer, error)) return false;
  return true;
}

Layer *layers_at(const LayerSet *set, size_t index) { return set->layers.items[index]; }

Layer *layers_find(const LayerSet *set, const char *name) {
  ARRAY_EACH (layer, &set->layers)
    if (!strcmp((*layer)->name, name)) return *layer;
  return NULL;
}

void layers_free(LayerSet *set) {
  ARRAY_EACH (layer, &set->layers) layer_free(*layer);
  free(set->layers.items);
  *set = (LayerSet){0};
}

void layers_warn_of_colour_spaces(const LayerSet *set, const Reporter *reporter) {
  ARRAY_EACH (each, &set->layers) {
    Layer *layer = *each;
    if (!layer->image.other_colour_space[0] || !layer->was_read_as_colour) continue;
    Message warning;
    message_set(&warning, MESSAGE_WARNING, layer->path,
                "the image declares %s, but its colours are taken as sRGB",
                layer->image.other_colour_space);
    report(reporter, &warning);
    layer->image.other_colour_space[0] = 0;
  }
}

bool layer_fill(Layer *layer, const Band *band, void *data, Error *error) {
  if (layer->kind->fill(layer, band, data, error)) return true;
  message_attribute(error, layer->origin);
  return false;
}
