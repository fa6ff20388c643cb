/* From what an adapter offers, pixels or normals, to each channel's numbers. */
#include "layer/layer.h"

#include "base/simd.h"
#include "image/pixels.h"
#include "mesh/direction.h"

int channel_planes(Channel channel) {
  static const int planes[CHANNEL_COUNT] = {
      [CHANNEL_COLOUR] = 4, [CHANNEL_DATA] = 4,  [CHANNEL_RGB8] = 1,
      [CHANNEL_NORMAL] = 3, [CHANNEL_POLAR] = 2,
  };
  return planes[channel];
}

bool layer_has_channel(const Layer *layer, Channel channel) {
  return channel == CHANNEL_NORMAL || channel == CHANNEL_POLAR ? layer->kind->normals != NULL
                                                               : layer->kind->pixels != NULL;
}

ALWAYS_INLINE void spread_at_depth(const void *pixels, int depth, const double *linear,
                                   Channel channel, size_t count, double *const planes[4]) {
  if (channel == CHANNEL_RGB8) {
    for (size_t i = 0; i < count; i++) {
      int rgb = 0;
      for (size_t c = 0; c < 3; c++) {
        int code = (int)rgba_sample(pixels, depth, 4 * i + c);
        rgb = rgb << 8 | (depth == 8 ? code : (code + 128) / 257);
      }
      planes[0][i] = rgb;
    }
    return;
  }
  for (size_t c = 0; c < 4; c++) {
    double *restrict plane = planes[c];
    if (channel == CHANNEL_COLOUR && c < 3)
      for (size_t i = 0; i < count; i++) plane[i] = linear[rgba_sample(pixels, depth, 4 * i + c)];
    else
      for (size_t i = 0; i < count; i++)
        plane[i] = (double)(int)rgba_sample(pixels, depth, 4 * i + c) / largest_code(depth);
  }
}

FOR_EACH_CPU static void spread(const Layer *layer, const void *pixels, Channel channel, int count,
                                double *const planes[4]) {
  if (layer->image.depth == 8)
    spread_at_depth(pixels, 8, layer->linear, channel, (size_t)count, planes);
  else
    spread_at_depth(pixels, 16, layer->linear, channel, (size_t)count, planes);
}

static void sample_polar(const Layer *layer, const FilledBand *filled, Span span,
                         Samples *samples) {
  double *const *planes = samples->planes;
  Samples normals = {.planes = {planes[2], planes[3], planes[0]}};
  layer->kind->normals(layer, filled, span, &normals);
  direction_to_polar(planes[2], planes[3], span.count, planes[0], planes[1]);
  samples->present = normals.present;
}

void layer_sample(Layer *layer, Channel channel, const FilledBand *filled, Span span,
                  Samples *samples) {
  if (channel == CHANNEL_NORMAL) {
    layer->kind->normals(layer, filled, span, samples);
  } else if (channel == CHANNEL_POLAR) {
    sample_polar(layer, filled, span, samples);
  } else {
    uint16_t scratch[4 * SPAN_PIXELS];
    if (channel == CHANNEL_COLOUR && !layer->was_read_as_colour) layer->was_read_as_colour = true;
    spread(layer, layer->kind->pixels(layer, filled, span, scratch), channel, span.count,
           samples->planes);
    samples->present = (SpanMask){0};
    span_mask_add(&samples->present, 0, span.count);
  }
}
