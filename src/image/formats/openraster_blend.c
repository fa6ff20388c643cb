/* From OpenRaster's composite-op and alpha-preserve to our blend modes and clipping. */
#include "image/formats/openraster.h"

#include "base/limits.h"

#include <stdio.h>
#include <string.h>

typedef struct {
  const char *name;
  BlendMode mode;
} Operation;

/* Without "svg:" or "krita:", which old files leave out. */
static const Operation operations[] = {
    /* The specification's. */
    {"", BLEND_NORMAL},
    {"src-over", BLEND_NORMAL},
    {"multiply", BLEND_MULTIPLY},
    {"screen", BLEND_SCREEN},
    {"overlay", BLEND_OVERLAY},
    {"darken", BLEND_DARKEN},
    {"lighten", BLEND_LIGHTEN},
    {"color-dodge", BLEND_COLOUR_DODGE},
    {"color-burn", BLEND_COLOUR_BURN},
    {"hard-light", BLEND_HARD_LIGHT},
    {"soft-light", BLEND_SOFT_LIGHT},
    {"difference", BLEND_DIFFERENCE},
    {"hue", BLEND_HUE},
    {"saturation", BLEND_SATURATION},
    {"color", BLEND_COLOUR},
    {"luminosity", BLEND_LUMINOSITY},
    {"plus", BLEND_PLUS},
    {"src-atop", BLEND_SOURCE_ATOP},
    {"dst-in", BLEND_DESTINATION_IN},
    {"dst-out", BLEND_DESTINATION_OUT},
    {"dst-atop", BLEND_DESTINATION_ATOP},

    /* Krita's, spelt as it spells them. */
    {"normal", BLEND_NORMAL},
    {"exclusion", BLEND_EXCLUSION},
    {"add", BLEND_ADD},
    {"linear_dodge", BLEND_ADD},
    {"subtract", BLEND_SUBTRACT},
    {"divide", BLEND_DIVIDE},
    {"linear_burn", BLEND_LINEAR_BURN},
    {"vivid_light", BLEND_VIVID_LIGHT},
    {"linear light", BLEND_LINEAR_LIGHT},
    {"pin_light", BLEND_PIN_LIGHT},
    {"hard_mix_photoshop", BLEND_HARD_MIX},
    {"darker color", BLEND_DARKER_COLOUR},
    {"lighter color", BLEND_LIGHTER_COLOUR},
    {"dodge", BLEND_COLOUR_DODGE},
    {"burn", BLEND_COLOUR_BURN},
    {"hard_light", BLEND_HARD_LIGHT},
    {"soft_light", BLEND_SOFT_LIGHT}, /* Photoshop's curve, which differs only in deep shadow */
    {"soft_light_svg", BLEND_SOFT_LIGHT},
    {"diff", BLEND_DIFFERENCE},
    {"luminize", BLEND_LUMINOSITY},
    {"erase", BLEND_DESTINATION_OUT},
    {"destination-in", BLEND_DESTINATION_IN},
    {"destination-atop", BLEND_DESTINATION_ATOP},

    /* Drawpile's. */
    {"-dp-minus", BLEND_SUBTRACT},
    {"-dp-divide", BLEND_DIVIDE},
    {"-dp-erase", BLEND_DESTINATION_OUT},
};

enum { LONGEST_OPERATION = 40 }; /* that fits in `unapplied` */

static const char *without_prefix(const char *operation) {
  static const char *const prefixes[] = {"svg:", "krita:"};
  for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
    size_t length = strlen(prefixes[i]);
    if (!strncmp(operation, prefixes[i], length))
      return operation + length;
  }
  return operation;
}

void openraster_set_blend(Layer *layer, LayerSource *source, const char *operation) {
  const char *name = without_prefix(operation);
  for (size_t i = 0; i < COUNT_OF(operations); i++) {
    if (strcmp(name, operations[i].name) != 0)
      continue;

    /* This is how Krita writes "inherit alpha". */
    bool is_atop = operations[i].mode == BLEND_SOURCE_ATOP;
    source->keeps_alpha |= is_atop;
    layer->blend = is_atop ? BLEND_NORMAL : operations[i].mode;
    return;
  }

  size_t length = strlen(operation);
  if (length <= LONGEST_OPERATION && zip_name_is_printable(operation, length))
    snprintf(layer->unapplied, sizeof layer->unapplied, "the blend mode %.*s", LONGEST_OPERATION,
             operation);
  else
    snprintf(layer->unapplied, sizeof layer->unapplied, "an unknown blend mode");
}

/* What lies beneath the next layer of a group. */
typedef struct {
  bool has_paint;    /* something there is visible */
  bool is_only_base; /* nothing is, but the layer that it would be clipped to */
} Backdrop;

static bool only_removes_paint(BlendMode mode) {
  return mode == BLEND_DESTINATION_IN || mode == BLEND_DESTINATION_OUT;
}

/* Keeping the alpha of all that is beneath is clipping only if that is one layer. */
static void keep_alpha(Layer *layer, Backdrop backdrop) {
  if (only_removes_paint(layer->blend))
    return;
  if (backdrop.is_only_base)
    layer->is_clipped = true;
  else if (layer->blend == BLEND_NORMAL || !backdrop.has_paint)
    layer->blend = BLEND_SOURCE_ATOP;
  else if (!layer->unapplied[0])
    snprintf(layer->unapplied, sizeof layer->unapplied, "alpha inherited from several layers");
}

void openraster_resolve_clipping(OpenRaster *raster) {
  Backdrop backdrops[LIMIT_ART_NESTING + 2] = {0}; /* by nesting */
  for (size_t i = 0; i < raster->sources.count; i++) {
    Layer *layer = &raster->file->artwork->layers.items[i];
    Backdrop *backdrop = &backdrops[layer->nesting];
    if (raster->sources.items[i].keeps_alpha)
      keep_alpha(layer, *backdrop);
    if (layer->is_group)
      backdrop[1] = (Backdrop){backdrop->has_paint && layer->blend == BLEND_PASS_THROUGH};
    if (layer->is_clipped)
      continue;

    bool adds_paint = layer->blend != BLEND_SOURCE_ATOP && !only_removes_paint(layer->blend);
    backdrop->is_only_base = adds_paint && !backdrop->has_paint;
    backdrop->has_paint |= adds_paint && !layer->is_hidden;
  }
}
