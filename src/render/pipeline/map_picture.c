/* A shader in C that encodes normals. */
#include "render/pipeline/map_picture.h"

#include "base/simd.h"

#include <string.h>

/* What has no form is flat background. */
static Vec3 visible_normal(const Form *form, int x, int y) {
  int cover = plane_row(&form->cover, y)[x];
  Vec3 normal = form_normal(form, x, y);
  return cover < 255 ? vec3_toward((Vec3){0, 0, 1}, normal, cover / 255.0) : normal;
}

static void encode_pixel(const NormalMap *map, int x, int y, uint8_t *pixel) {
  const Bitmap *art = &map->art->picture;
  unsigned alpha = rgba_sample(bitmap_address(art, x, y), art->depth, 3);
  double values[4] = {[3] = (double)alpha / largest_code(art->depth)};
  normal_map_colour(visible_normal(map->form, x, y), map->is_directx, values);
  for (size_t c = 0; c < 4; c++)
    store_sample(pixel, map->depth, c, nearest_code(values[c], map->depth));
}

/* So many pixels are encoded at a time, in a buffer on the stack. */
enum { PIECE = 256 };

/* What nearest_code gives for (component / NORMAL_UNIT + 1) / 2, in whole numbers. */
ALWAYS_INLINE uint8_t byte_code(int component) {
  unsigned scaled = (unsigned)(component + NORMAL_UNIT) * 255 + NORMAL_UNIT;
  return (uint8_t)(scaled / (2 * NORMAL_UNIT));
}

/* The usual case, of 8 bits in and out and no step, gives the same bytes as encode_pixel. */
FOR_EACH_CPU static void encode_bytes(const NormalMap *map, int left, int y, size_t count,
                                      uint8_t *restrict pixels) {
  /* As a plain list, the components need no shuffling between vectors. */
  _Static_assert(sizeof(PackedNormal) == 3 * sizeof(int16_t), "a normal has no padding");
  int16_t components[3 * PIECE];
  memcpy(components, map->form->normals + form_index(map->form, left, y),
         count * sizeof(PackedNormal));
  if (map->is_directx) {
    for (size_t i = 0; i < count; i++)
      components[3 * i + 1] = (int16_t)-components[3 * i + 1];
  }

  uint8_t codes[3 * PIECE + 1];
  for (size_t i = 0; i < 3 * count; i++)
    codes[i] = byte_code(components[i]);
  codes[3 * count] = 0;

  const uint8_t *art = bitmap_address(&map->art->picture, left, y);
  for (size_t i = 0; i < count; i++) {
    memcpy(pixels + 4 * i, codes + 3 * i, 4);
    pixels[4 * i + 3] = art[4 * i + 3];
  }

  const uint8_t *cover = plane_row(&map->form->cover, y) + left;
  uint8_t least_cover = 255;
  for (size_t i = 0; i < count; i++)
    least_cover = MIN(least_cover, cover[i]);
  if (least_cover == 255)
    return;

  const uint8_t facing[3] = {byte_code(0), byte_code(0), byte_code(NORMAL_UNIT)};
  for (size_t i = 0; i < count; i++) {
    if (cover[i] == 0)
      memcpy(pixels + 4 * i, facing, sizeof facing);
    else if (cover[i] < 255)
      encode_pixel(map, left + (int)i, y, pixels + 4 * i);
  }
}

static void encode_row(const NormalMap *map, int y, uint8_t *pixels) {
  int width = map->form->width;
  size_t pixel_size = rgba_size(map->depth);
  if (map->depth == 8 && map->art->picture.depth == 8 && map->step == 1) {
    for (int x = 0; x < width; x += PIECE)
      encode_bytes(map, x, y, (size_t)MIN(PIECE, width - x), pixels + (size_t)x * pixel_size);
    return;
  }

  for (int x = 0; x < width; x += map->step) {
    encode_pixel(map, x, y, pixels);
    pixels += pixel_size;
  }
}

static bool encode_band(void *context, int worker, const FilledBand *filled, uint8_t *pixels,
                        Error *error) {
  (void)worker;
  (void)error;
  const NormalMap *map = context;
  const Band *band = &filled->band;
  size_t row_size = (size_t)grid_columns(band->grid) * rgba_size(map->depth);
  for (int row = 0; row < band->rows; row++)
    encode_row(map, (band->first_row + row) * map->step, pixels + (size_t)row * row_size);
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
