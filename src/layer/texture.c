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

/* The two texels on either side of a position, and how far it is from the first. */
typedef struct {
  int before, after;
  double fraction;
} Between;

ALWAYS_INLINE Between between(double position, int size) {
  double whole = floor(position);
  int before;
  if (whole >= 0 && whole < size)
    before = (int)whole;
  else
    before = fabs(whole) < INT32_MAX ? (int)whole % size
             : isfinite(whole)       ? (int)fmod(whole, size)
                                     : 0;
  if (before < 0) before += size;
  return (Between){before, before + 1 < size ? before + 1 : 0, position - whole};
}

ALWAYS_INLINE double mix(double a, double b, double t) { return a + (b - a) * t; }

ALWAYS_INLINE void sample_lane(const Layer *layer, int depth, double x, double y,
                               double *const planes[4], int lane) {
  size_t width = (size_t)layer->image.width;
  Between across = between(x, layer->image.width), down = between(y, layer->image.height);
  const size_t corners[4] = {down.before * width + across.before,
                             down.before * width + across.after, down.after * width + across.before,
                             down.after * width + across.after};
#pragma GCC unroll 4
  for (size_t c = 0; c < 4; c++) {
    if (!planes[c]) continue;
    double values[4];
    for (int i = 0; i < 4; i++) {
      int code = (int)rgba_sample(layer->state, depth, 4 * corners[i] + c);
      values[i] = c < 3 ? layer->linear[code] : (double)code / largest_code(depth);
    }
    planes[c][lane] = mix(mix(values[0], values[1], across.fraction),
                          mix(values[2], values[3], across.fraction), down.fraction);
  }
}

FOR_EACH_CPU void texture_sample_span(Layer *layer, const double *x, const double *y,
                                      const SpanMask *wanted, double *const planes[4]) {
  if (!layer->was_read_as_colour) layer->was_read_as_colour = true;
  for (int word = 0; word < SPAN_WORDS; word++)
    for (uint32_t bits = wanted->words[word]; bits; bits &= bits - 1) {
      int lane = word * SPAN_WORD_BITS + __builtin_ctz(bits);
      if (layer->image.depth == 8)
        sample_lane(layer, 8, x[lane], y[lane], planes, lane);
      else
        sample_lane(layer, 16, x[lane], y[lane], planes, lane);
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
