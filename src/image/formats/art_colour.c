/* Art keeps an RGB profile. Grey and CMYK ones cannot go with RGBA, so those pixels are converted.
 */
#include "image/formats/format.h"

#include "image/raster/icc.h"

#include <stdio.h>
#include <stdlib.h>

bool art_take_profile(ArtFile *file, const void *profile, size_t size) {
  if (file->request->is_data)
    return true;
  IccKind kind;
  if (!icc_classify(profile, size, &kind, file->error))
    return false;
  if (kind == ICC_UNUSABLE || kind == ICC_CMYK)
    art_remark(file, MESSAGE_WARNING, "its colour profile is unusable, so it is taken as sRGB");
  if (kind != ICC_OTHER_RGB && kind != ICC_OTHER_GREY)
    return true;

  ColourSpace *space = &file->artwork->colour_space;
  Bytes *kept = kind == ICC_OTHER_GREY ? &file->grey_profile : &space->profile;
  kept->count = 0;
  if (!bytes_append(kept, profile, size))
    return fail_memory(file->error);
  if (kind == ICC_OTHER_RGB) {
    space->kind = COLOURS_ICC;
    snprintf(space->other, sizeof space->other, "a colour profile of its own");
  }
  return true;
}

bool art_take_rgb_profile(ArtFile *file, const void *profile, size_t size) {
  if (!art_take_profile(file, profile, size))
    return false;
  if (file->grey_profile.count)
    art_remark(file, MESSAGE_WARNING, "its colour profile is for grey, so it is taken as sRGB");
  file->grey_profile.count = 0;
  return true;
}

bool art_apply_grey_profile(ArtFile *file) {
  const Bytes *profile = &file->grey_profile;
  if (!profile->count)
    return true;

  Artwork *artwork = file->artwork;
  Bitmap **bitmaps = calloc(artwork->layers.count + 1, sizeof(Bitmap *));
  if (!bitmaps)
    return fail_memory(file->error);
  size_t count = 0;
  bitmaps[count++] = &artwork->picture;
  ARRAY_EACH (layer, &artwork->layers)
    bitmaps[count++] = &layer->pixels;

  bool ok = icc_convert(profile->items, profile->count, bitmaps, count, file->error);
  free(bitmaps);
  return ok;
}

/* Each ink takes away its own share of the light, and black a share of all three. */
static void convert_cmyk_roughly(Bitmap *bitmap) {
  int depth = bitmap->depth;
  double largest = largest_code(depth);
  for (size_t i = 0; i < bitmap_area(bitmap); i++) {
    double unblackened = 1 - rgba_sample(bitmap->pixels, depth, 4 * i + 3) / largest;
    for (size_t c = 0; c < 3; c++) {
      double uninked = 1 - rgba_sample(bitmap->pixels, depth, 4 * i + c) / largest;
      rgba_set_sample(bitmap->pixels, depth, 4 * i + c, nearest_code(uninked * unblackened, depth));
    }
    rgba_set_sample(bitmap->pixels, depth, 4 * i + 3, (unsigned)largest_code(depth));
  }
}

bool art_convert_each_cmyk(ArtFile *file, Bitmap *const *bitmaps, size_t count, const void *profile,
                           size_t profile_size) {
  IccKind kind = ICC_UNUSABLE;
  if (profile && !icc_classify(profile, profile_size, &kind, file->error))
    return false;
  if (kind == ICC_CMYK)
    return icc_convert(profile, profile_size, bitmaps, count, file->error);

  if (!file->has_warned_of_cmyk)
    art_remark(file, MESSAGE_WARNING,
               "it is CMYK with no usable profile, so its colours are rough; export it as RGB");
  file->has_warned_of_cmyk = true;
  for (size_t i = 0; i < count; i++)
    convert_cmyk_roughly(bitmaps[i]);
  return true;
}

bool art_convert_cmyk(ArtFile *file, Bitmap *bitmap, const void *profile, size_t profile_size) {
  return art_convert_each_cmyk(file, &bitmap, 1, profile, profile_size);
}
