/* Merges layers into one picture, as a painting program does. */
#pragma once

#include "base/message.h"
#include "image/formats/layer.h"

/* Sets every pixel of the picture, which has the canvas's size and either depth. */
bool layers_composite(const Layer *layers, size_t count, Bitmap *picture, Error *error);
