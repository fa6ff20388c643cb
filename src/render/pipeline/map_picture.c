/* A shader for the pipeline that reads a surface's normals, with no script. */
#include "render/pipeline/map_picture.h"

#include <assert.h>

enum { FULL_COVER = 255 };

/* Where the surface covers only some of a pixel, the normal leans toward the flat background's. */
static Vec3 visible_normal(const NormalMap *map, int x, int y) {
  int cover = plane_row(map->cover, y)[x];
  Vec3 normal = surface_normal(map->surface, x, y);
  if (cover == FULL_COVER)
    return normal;
  return vec3_toward((Vec3){0, 0, 1}, normal, cover / (double)FULL_COVER);
}

static bool shade_band(void *context, int worker, const FilledBand *filled, uint8_t *pixels,
                       Error *error) {
  (void)worker;
  (void)error;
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
  assert(map->depth == 8 || map->depth == 16);
  assert(map->step > 0);

  Grid grid = {resources->width, resources->height, map->step};
  return (Picture){.grid = grid,
                   .format = {grid_columns(grid), grid_rows(grid), 4, map->depth, .is_data = true},
                   .resources = resources,
                   .shader = {shade_band, (void *)map},
                   .reporter = reporter};
}
