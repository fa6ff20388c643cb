/* Gives the layers of an OpenRaster file their pixels. */
#include "image/formats/openraster.h"

#include "base/path.h"

#include <stdio.h>
#include <string.h>

/* How a message names a layer. */
typedef struct {
  char text[512];
} Title;

static Title title_of(const Layer *layer, const LayerSource *source) {
  Title title;
  if (zip_name_is_printable(source->entry_name, strlen(source->entry_name)))
    snprintf(title.text, sizeof title.text, "the layer \"%s\" (%s)", layer->name,
             source->entry_name);
  else
    snprintf(title.text, sizeof title.text, "the layer \"%s\"", layer->name);
  return title;
}

/* An entry that many layers name is counted for each, since it is decoded for each. */
static bool measure_layer(OpenRaster *raster, size_t index) {
  Layer *layer = &raster->file->artwork->layers.items[index];
  LayerSource *source = &raster->sources.items[index];
  if (!source->entry_name || source->is_measured)
    return true;
  source->is_measured = true;

  Title title = title_of(layer, source);
  const ZipEntry *entry = zip_archive_find(raster->art->archive, source->entry_name);
  if (!entry)
    return art_damaged(raster->file, "the picture of %s is missing", title.text);
  if (!zip_png_measure(raster->art, entry, title.text, &source->png))
    return false;
  if (source->png.is_png)
    return zip_png_expect(raster->art, &source->png, title.text);
  if (path_has_ending(source->entry_name, ".png"))
    return art_damaged(raster->file, "%s is not a PNG image", title.text);

  /* MyPaint keeps a vector layer as SVG. */
  source->is_undrawn = true;
  snprintf(layer->unapplied, sizeof layer->unapplied, "%s",
           path_has_ending(source->entry_name, ".svg") ? "an SVG drawing"
                                                       : "a picture that is not PNG");
  return true;
}

bool openraster_decode_layer(OpenRaster *raster, size_t index) {
  Layer *layer = &raster->file->artwork->layers.items[index];
  LayerSource *source = &raster->sources.items[index];
  if (!measure_layer(raster, index))
    return false;
  if (!source->png.is_png || source->is_decoded)
    return true;
  source->is_decoded = true;

  Title title = title_of(layer, source);
  bool describes_art = !raster->has_colour_space;
  raster->has_colour_space = true;
  if (!zip_png_decode(raster->art, &source->png, title.text, describes_art, &layer->pixels))
    return false;
  layer->place = (Rectangle){source->left, source->top, layer->pixels.width, layer->pixels.height};
  return art_keep_layer(raster->file, layer);
}

typedef bool LayerStep(OpenRaster *raster, size_t index);

static bool each_layer(OpenRaster *raster, bool hidden_too, LayerStep *step) {
  const Layer *layers = raster->file->artwork->layers.items;
  size_t count = raster->sources.count;
  for (size_t i = 0; i < count;) {
    if (layers[i].is_hidden && !hidden_too)
      i = layer_end(layers, count, i);
    else if (!step(raster, i++))
      return false;
  }
  return true;
}

bool openraster_decode_layers(OpenRaster *raster) {
  bool wants_layers = raster->file->request->wants_layers;
  if (!each_layer(raster, wants_layers, measure_layer))
    return false;

  /* Visible layers come first, so that the same one gives the colour space for any request. */
  if (!each_layer(raster, false, openraster_decode_layer))
    return false;
  return each_layer(raster, wants_layers, openraster_decode_layer);
}
