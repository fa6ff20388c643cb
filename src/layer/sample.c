/* From what an adapter offers, pixels or normals, to each channel's numbers. */
#include "layer/layer.h"

#include "base/simd.h"
#include "image/pixels.h"
#include "mesh/direction.h"

ChannelFacts channel_facts(Channel channel) {
  static const ChannelFacts facts[CHANNEL_COUNT] = {
      [CHANNEL_COLOUR] = {4, 0, 1},      [CHANNEL_DATA] = {4, 0, 1},
      [CHANNEL_RGB8] = {1, 0, 0xffffff}, [CHANNEL_NORMAL] = {3, -1.001, 1.001, true},
      [CHANNEL_POLAR] = {2, 0, 1, true},
  };
  return facts[channel];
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
    if (!plane) continue;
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

static void sample_direction(const Layer *layer, Channel channel, const FilledBand *filled,
                             Span span, Samples *samples) {
  SampleBuffer buffer;
  Samples normals = samples_in(&buffer);
  double *const *planes = samples->planes;
  for (int i = 0; i < 3 && channel == CHANNEL_NORMAL; i++)
    if (planes[i]) normals.planes[i] = planes[i];
  layer->kind->normals(layer, filled, span, &normals);
  samples->present = normals.present;
  if (channel != CHANNEL_POLAR) return;
  if (planes[0]) direction_tilts(normals.planes[0], normals.planes[1], span.count, planes[0]);
  if (planes[1]) direction_turns(normals.planes[0], normals.planes[1], span.count, planes[1]);
}

void layer_sample(Layer *layer, Channel channel, const FilledBand *filled, Span span,
                  Samples *samples) {
  if (channel == CHANNEL_NORMAL || channel == CHANNEL_POLAR) {
    sample_direction(layer, channel, filled, span, samples);
  } else {
    uint16_t scratch[4 * SPAN_PIXELS];
    if (channel == CHANNEL_COLOUR && !layer->was_read_as_colour) layer->was_read_as_colour = true;
    spread(layer, layer->kind->pixels(layer, filled, span, scratch), channel, span.count,
           samples->planes);
    samples->present = (SpanMask){0};
    span_mask_add(&samples->present, 0, span.count);
  }
}
