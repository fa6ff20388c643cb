#include "shade/engine.h"

#include "image/pixels.h"
#include "image/srgb.h"

static bool interpret_band(void *context, int worker, const FilledBand *filled, uint8_t *pixels,
                           Error *error) {
  (void)worker;
  const Engine *engine = context;
  double storage[4][SPAN_PIXELS], *planes[4] = {storage[0], storage[1], storage[2], storage[3]};
  SpanMask all = {0};
  span_mask_add(&all, 0, SPAN_PIXELS);
  for (Span span = {0}; band_next_span(&filled->band, &span);) {
    if (!script_shade(engine->script, filled, span, &all, planes, error)) return false;
    srgb_encode_pixels((const double *const *)planes, span.count, engine->depth,
                       pixels + band_offset(&filled->band, span) * rgba_size(engine->depth));
  }
  return true;
}

Shader engine_shader(Engine *engine) {
  return (Shader){.shade = interpret_band, .context = engine, .in_order = true};
}
