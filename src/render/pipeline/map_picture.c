/* A shader in C that encodes normals. */
#include "render/pipeline/map_picture.h"

/* What has no form is flat background. */
static Vec3 visible_normal(const Form *form, int x, int y) {
  int cover = plane_row(&form->cover, y)[x];
  Vec3 normal = form_normal(form, x, y);
  return cover < 255 ? vec3_toward((Vec3){0, 0, 1}, normal, cover / 255.0) : normal;
}

static bool encode_band(void *context, int worker, const FilledBand *filled, uint8_t *pixels,
                        Error *error) {
  (void)worker;
  (void)error;
  const NormalMap *map = context;
  const Band *band = &filled->band;
  const Bitmap *art = &map->art->picture;
  size_t at = 0;
  for (int row = band->first_row; row < band->first_row + band->rows; row++) {
    for (int x = 0; x < band->grid.width; x += map->step) {
      int y = row * map->step;
      unsigned alpha = rgba_sample(bitmap_address(art, x, y), art->depth, 3);
      double values[4] = {[3] = (double)alpha / largest_code(art->depth)};
      normal_map_colour(visible_normal(map->form, x, y), map->is_directx, values);
      for (int c = 0; c < 4; c++)
        store_sample(pixels, map->depth, at++, nearest_code(values[c], map->depth));
    }
  }
  return true;
}

Picture normal_map_picture(const NormalMap *map, const Reporter *reporter) {
  static const ResourceSet no_resources = {0};
  Grid grid = {map->form->width, map->form->height, map->step};
  return (Picture){.grid = grid,
                   .format = {grid_columns(grid), grid_rows(grid), 4, map->depth, .is_data = true,
                              .resolution = resolution_of_preview(map->art->resolution, map->step)},
                   .resources = &no_resources,
                   .shader = {encode_band, (void *)map},
                   .reporter = reporter};
}
