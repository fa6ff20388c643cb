/* The frame adapter's parts, for kinds that stream a PNG too. */
#pragma once

#include "layer/layer.h"

bool frame_check_size(const Layer *layer, const PngHeader *image, Error *error);
bool frame_open(Layer *layer, Error *error);
bool frame_fill(Layer *layer, const Band *band, void *data, Error *error);
const void *frame_pixels(const Layer *layer, const FilledBand *filled, Span span, void *scratch);
void frame_close(Layer *layer);
