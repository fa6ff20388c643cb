/* A shader in C that only copies. */
#include "render/pipeline/bitmap_picture.h"

static bool copy_band(void *context, int worker, const FilledBand *filled, uint8_t *pixels,
                      Error *error) {
  (void)worker;
  (void)error;
  const Bitmap *bitmap = context;
  const void *from = bitmap_address(bitmap, 0, filled->band.first_row);
  size_t count = 4 * (size_t)filled->band.rows * (size_t)bitmap->width;
  for (size_t i = 0; i < count; i++)
    store_sample(pixels, bitmap->depth, i, rgba_sample(from, bitmap->depth, i));
  return true;
}

Picture artwork_picture(const Artwork *artwork, const Reporter *reporter) {
  static const ResourceSet no_resources = {0};
  const Bitmap *bitmap = &artwork->picture;
  return (Picture){.grid = {bitmap->width, bitmap->height, 1},
                   .format = {bitmap->width, bitmap->height, 4, bitmap->depth,
                              .colour_space = &artwork->colour_space,
                              .resolution = artwork->resolution},
                   .resources = &no_resources,
                   .shader = {copy_band, (void *)bitmap},
                   .reporter = reporter};
}
