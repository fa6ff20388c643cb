/* A texture: a PNG held whole and tiled from the top left. */
#include "layer/kinds.h"

#include "base/simd.h"
#include "image/pixels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool texture_open(Layer *layer, Error *error) {
  PngReader *reader = png_reader_open(layer->path, &layer->image, error);
  layer->state = reader ? png_reader_whole(reader, error) : NULL;
  png_reader_close(reader);
  return layer->state != NULL;
}

static const uint8_t *texel(const Layer *layer, int x, int y) {
  size_t index = (size_t)y * (size_t)layer->image.width + (size_t)x;
  return (const uint8_t *)layer->state + index * rgba_size(layer->image.depth);
}

static const void *texture_pixels(const Layer *layer, const FilledBand *filled, Span span,
                                  void *scratch) {
  int step = filled->band.grid.step, width = layer->image.width;
  int x = span.column * step % width, y = span.row * step % layer->image.height;
  if (step == 1 && x + span.count <= width) return texel(layer, x, y);
  size_t size = rgba_size(layer->image.depth);
  for (int done = 0, run; done < span.count; done += run) {
    run = step == 1 ? MIN(span.count - done, width - x) : 1;
    memcpy((uint8_t *)scratch + (size_t)done * size, texel(layer, x, y), (size_t)run * size);
    x = (x + run * step) % width;
  }
  return scratch;
}

enum { LANES = SPAN_WORD_BITS };

/* For each lane: the two texels on either side of a position, and how far it is from the first. */
typedef struct {
  int32_t before[LANES], after[LANES];
  double fraction[LANES];
  bool is_between; /* in any lane */
} Axis;

ALWAYS_INLINE void locate(const double *positions, int count, int size, Axis *restrict axis) {
  int64_t is_between = 0, is_far = 0;
  for (int i = 0; i < count; i++) {
    double whole = floor(positions[i]), near = fabs(whole) < 0x1p30 ? whole : 0;
    axis->fraction[i] = positions[i] - whole;
    axis->before[i] = (int32_t)(near - floor((near + 0.5) * (1.0 / size)) * size);
    is_between |= axis->fraction[i] != 0;
    is_far |= near != whole;
  }
  for (int i = 0; is_far && i < count; i++)
    if (isfinite(positions[i]))
      axis->before[i] = ((int)fmod(floor(positions[i]), size) + size) % size;
  for (int i = 0; i < count; i++)
    axis->after[i] = axis->before[i] + 1 < size ? axis->before[i] + 1 : 0;
  axis->is_between = is_between;
}

ALWAYS_INLINE void fetch(const Layer *layer, int depth, const int32_t *x, const int32_t *y,
                         int count, size_t component, double *restrict values) {
  const void *texels = layer->state;
  const double *linear = layer->linear;
  int32_t width = layer->image.width, codes[LANES];
  for (int i = 0; i < count; i++) {
    codes[i] = (int32_t)rgba_sample(texels, depth, 4 * (size_t)(y[i] * width + x[i]) + component);
    if (component < 3) values[i] = linear[codes[i]];
  }
  for (int i = 0; component == 3 && i < count; i++)
    values[i] = (double)codes[i] / largest_code(depth);
}

/* Mixing by zero changes nothing, so whole positions need only one texel. */
ALWAYS_INLINE void sample_row(const Layer *layer, int depth, const Axis *across, const int32_t *y,
                              int count, size_t component, double *restrict values) {
  double right[LANES];
  fetch(layer, depth, across->before, y, count, component, values);
  if (!across->is_between) return;
  fetch(layer, depth, across->after, y, count, component, right);
  for (int i = 0; i < count; i++) values[i] += (right[i] - values[i]) * across->fraction[i];
}

ALWAYS_INLINE void sample_lanes(const Layer *layer, int depth, const double *x, const double *y,
                                int first, int count, double *const planes[4]) {
  Axis across, down;
  locate(x + first, count, layer->image.width, &across);
  locate(y + first, count, layer->image.height, &down);
  for (size_t c = 0; c < 4; c++) {
    if (!planes[c]) continue;
    double *values = planes[c] + first, lower[LANES];
    sample_row(layer, depth, &across, down.before, count, c, values);
    if (!down.is_between) continue;
    sample_row(layer, depth, &across, down.after, count, c, lower);
    for (int i = 0; i < count; i++) values[i] += (lower[i] - values[i]) * down.fraction[i];
  }
}

FOR_EACH_CPU void texture_sample_span(Layer *layer, const double *x, const double *y,
                                      const SpanMask *wanted, double *const planes[4]) {
  if (!layer->was_read_as_colour) layer->was_read_as_colour = true;
  for (int word = 0; word < SPAN_WORDS; word++) {
    uint32_t bits = wanted->words[word];
    if (!bits) continue;
    int first = word * LANES + __builtin_ctz(bits),
        count = LANES - __builtin_clz(bits) - __builtin_ctz(bits);
    if (layer->image.depth == 8 && count == LANES)
      sample_lanes(layer, 8, x, y, first, LANES, planes);
    else if (layer->image.depth == 8 && count == 1)
      sample_lanes(layer, 8, x, y, first, 1, planes);
    else
      sample_lanes(layer, layer->image.depth, x, y, first, count, planes);
  }
}

void texture_sample(Layer *layer, double x, double y, double rgba[4]) {
  texture_sample_span(layer, &x, &y, &(SpanMask){{1}},
                      (double *[]){rgba, rgba + 1, rgba + 2, rgba + 3});
}

static void texture_close(Layer *layer) { free(layer->state); }

const LayerKind texture_layer = {
    .operation = "texture",
    .type = "image",
    .noun = "a texture",
    .needs_png = true,
    .open = texture_open,
    .pixels = texture_pixels,
    .close = texture_close,
};
