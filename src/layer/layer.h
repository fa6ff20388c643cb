/* A resource that can say what lies at each pixel.
 *
 * A layer works in two steps. `fill` does the bulk work for a band, such as decoding rows, into a
 * few bytes a pixel. Sampling then turns any span of that band into numbers. Every engine samples
 * through layer_sample, so all of them see the same bits. */
#pragma once

#include "base/path.h"
#include "base/text.h"
#include "draw/draw_list.h"
#include "image/band.h"
#include "image/png_reader.h"
#include "sandbox/settings.h"

#include <stdatomic.h>

typedef struct Layer Layer;

/* A band with every layer filled. */
typedef struct {
  Band band;
  void *const *data;            /* by the layer's index */
  const atomic_int *failed_row; /* the top of the highest band that has failed; may be NULL */
} FilledBand;

/* Whether nobody wants this band any more. */
static inline bool band_is_abandoned(const FilledBand *filled) {
  return filled->failed_row && *filled->failed_row < filled->band.first_row;
}

typedef enum {
  CHANNEL_COLOUR, /* linear red, green and blue, and alpha */
  CHANNEL_DATA,   /* the same as stored */
  CHANNEL_RGB8,   /* one plane of 0xRRGGBB */
  CHANNEL_NORMAL, /* x, y, z */
  CHANNEL_POLAR,  /* normd, norma */
  CHANNEL_DEPTH,  /* this and the rest are a drawing's own */
  CHANNEL_UV,
  CHANNEL_ATTRIBUTE,
  CHANNEL_COUNT = CHANNEL_ATTRIBUTE + MOST_ATTRIBUTES,
} Channel;

typedef struct {
  double low, high; /* bounds on every value; if they are infinite, it may be NaN too */
  int planes;
  bool may_be_absent, is_integer;
} ChannelFacts;

/* An adapter. Each function may be NULL. */
typedef struct {
  const char *operation; /* that declares it in a load script */
  const char *type;      /* as lilac_type gives it */
  const char *noun;      /* for messages, as in "a frame" */
  bool needs_png;
  bool (*open)(Layer *layer, Error *error);
  /* Called once, after the load script's edits. */
  bool (*finish)(Layer *layer, Error *error);
  bool (*fill)(Layer *layer, const Band *band, void *data, Error *error);
  /* The span as RGBA of the layer's depth. `scratch` has room for that, if it is needed. */
  const void *(*pixels)(const Layer *layer, const FilledBand *filled, Span span, void *scratch);
  void (*normals)(const Layer *layer, const FilledBand *filled, Span span, Samples *samples);
  /* A drawing's own channels. */
  ChannelFacts (*facts)(const Layer *layer, Channel channel);
  void (*values)(const Layer *layer, Channel channel, const FilledBand *filled, Span span,
                 Samples *samples);
  /* Also called after a failed open. */
  void (*close)(Layer *layer);
} LayerKind;

struct Layer {
  const LayerKind *kind;
  char *name, *path;
  Place origin; /* where it was declared */
  size_t index;
  int width, height; /* of the output */
  const ScriptSettings *settings;

  /* Set by the adapter. */
  void *state;
  size_t fill_bytes;   /* for each pixel of a band */
  bool fills_in_order; /* top to bottom, one band at a time; otherwise any bands at once */
  bool is_animated;    /* it depends on the frame parameter */
  Paths other_inputs;  /* files that it has read beside its own */
  PngHeader image;
  double *linear; /* the linear value of each code, in a layer that has pixels */

  atomic_bool was_read_as_colour;
};

typedef struct {
  int width, height;
  const ScriptSettings *settings; /* for layers that run scripts */
  ARRAY(Layer *) layers;
} LayerSet;

/* The kinds that a load script can declare; NULL past the last. */
const LayerKind *layer_kind_at(size_t index);

Layer *layers_add(LayerSet *set, const LayerKind *kind, const char *name, const char *path,
                  Place origin, Error *error);

/* For a kind that shows what is in memory already. That must outlive the set. */
Layer *layers_add_view(LayerSet *set, const LayerKind *kind, const char *name, const void *state,
                       Error *error);

bool layers_finish(LayerSet *set, Error *error);

/* Readies the set for another picture, by opening again what streams or is animated. */
bool layers_restart(LayerSet *set, Error *error);

/* Fails if writing to `path` would destroy a layer's file. */
bool layers_are_spared(const LayerSet *set, const char *path, Error *error);

Layer *layers_at(const LayerSet *set, size_t index);
Layer *layers_find(const LayerSet *set, const char *name);
void layers_free(LayerSet *set);

/* Warns of each image that was read as colour but says that it is not sRGB. */
void layers_warn_of_colour_spaces(const LayerSet *set, const Reporter *reporter);

bool layer_fill(Layer *layer, const Band *band, void *data, Error *error);

ChannelFacts layer_channel_facts(const Layer *layer, Channel channel);
bool layer_has_channel(const Layer *layer, Channel channel);

/* Safe from any thread. Planes that are not wanted may be NULL. */
void layer_sample(Layer *layer, Channel channel, const FilledBand *filled, Span span,
                  Samples *samples);
