/* What the parts of the OpenRaster reader share. */
#pragma once

#include "image/formats/zip_archive.h"

/* What stack.xml says of a layer beyond what a Layer holds. */
typedef struct {
  char *entry_name; /* NULL for a group, and for what has no picture, such as text */
  int left, top;    /* on the canvas */
  bool keeps_alpha; /* of all that is beneath it */
  bool is_undrawn;  /* it shows something that we have no pixels for */
  size_t rank;      /* how many layers and groups ended before it in stack.xml */

  bool is_measured, is_decoded;
  ZipPng png;
} LayerSource;

typedef struct {
  ZipArt *art;
  ArtFile *file;
  ARRAY(LayerSource) sources; /* one for each of the artwork's layers, in the same order */
  Resolution resolution;
  bool has_colour_space; /* some picture has given the artwork its own */
} OpenRaster;

/* Reads stack.xml: makes the canvas, and adds the layers without their pixels. */
bool openraster_read_stack(OpenRaster *raster);

/* Sets the blend mode from a composite-op, which may be empty. */
void openraster_set_blend(Layer *layer, LayerSource *source, const char *operation);

/* Turns each `keeps_alpha` into clipping or a blend mode, once the layers are in order. */
void openraster_resolve_clipping(OpenRaster *raster);

/* Each gives layers their pixels, unless they have them. The second leaves out hidden layers unless
 * the request wants layers. */
bool openraster_decode_layer(OpenRaster *raster, size_t index);
bool openraster_decode_layers(OpenRaster *raster);
