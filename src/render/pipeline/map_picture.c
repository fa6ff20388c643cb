#include "render/pipeline/map_picture.h"

static Vec3 visible_normal(const NormalMap *map, int x, int y) {
  int cover = plane_row(map->cover, y)[x];
  Vec3 normal = surface_normal(map->surface, x, y);
  return cover < 255 ? vec3_toward((Vec3){0, 0, 1}, normal, cover / 255.0) : normal;
}

static bool encode_band(void *context, int worker, const FilledBand *filled, uint8_t *pixels,
                        Error *error) {
  (void)worker, (void)error;
  const NormalMap *map = context;
  double alpha[SPAN_PIXELS];
  for (Span span = {0}; band_next_span(&filled->band, &span);) {
    resource_sample(map->art, CHANNEL_DATA, filled, span, &(Samples){.planes[3] = alpha});
    size_t at = 4 * band_offset(&filled->band, span);
    for (int i = 0; i < span.count; i++) {
      Vec3 normal = visible_normal(map, (span.column + i) * map->step, span.row * map->step);
      double values[4] = {[3] = alpha[i]};
      normal_map_colour(normal, map->is_directx, values);
      for (int c = 0; c < 4; c++)
        store_sample(pixels, map->depth, at++, nearest_code(values[c], map->depth));
    }
  }
  return true;
}

Picture normal_map_picture(const NormalMap *map, const ResourceSet *resources,
                           const Reporter *reporter) {
  Grid grid = {resources->width, resources->height, map->step};
  return (Picture){.grid = grid,
                   .format = {grid_columns(grid), grid_rows(grid), 4, map->depth, .is_data = true},
                   .resources = resources,
                   .shader = {encode_band, (void *)map},
                   .reporter = reporter};
}
