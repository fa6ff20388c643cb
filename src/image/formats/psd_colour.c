/* Turns each of Photoshop's colour modes into RGBA. */
#include "image/formats/psd.h"

#include "image/raster/srgb.h"

#include <stdlib.h>

bool psd_mixes_as_rgba(const Psd *psd) {
  bool is_plain = psd->mode == PSD_RGB || psd->mode == PSD_GREY || psd->mode == PSD_DUOTONE;
  return is_plain && psd->bits != 32;
}

/* Inks are stored upside down, so the largest code is white for them too. */
unsigned psd_white(const Psd *psd, int channel) {
  if (psd->mode == PSD_LAB && channel > 0)
    return 1U << (psd->depth - 1);
  return (unsigned)largest_code(psd->depth);
}

bool psd_prepare_pixels(const Psd *psd, Bitmap *bitmap, PsdPixels *pixels) {
  size_t area = bitmap_area(bitmap);
  assert(area > 0);
  *pixels = (PsdPixels){bitmap};
  for (size_t c = 0; c < PSD_MOST_COLOURS; c++)
    pixels->colours[c] = (PsdPlane){bitmap->pixels, bitmap->depth, c, 4};

  pixels->alpha = pixels->colours[3];
  if (psd->mode == PSD_CMYK)
    pixels->alpha = (PsdPlane){calloc(area, (size_t)bitmap->depth / 8), bitmap->depth, 0, 1};
  if (!pixels->alpha.samples)
    return fail_memory(psd->file->error);

  for (size_t i = 0; i < area; i++)
    psd_set_sample(pixels->alpha, i, (unsigned)largest_code(bitmap->depth));
  return true;
}

void psd_release_pixels(PsdPixels *pixels) {
  bool is_alpha_apart = pixels->alpha.step == 1;
  if (is_alpha_apart)
    free(pixels->alpha.samples);
  *pixels = (PsdPixels){0};
}

static void spread_grey(const PsdPixels *pixels) {
  for (size_t i = 0; i < bitmap_area(pixels->bitmap); i++) {
    unsigned grey = psd_sample(pixels->colours[0], i);
    psd_set_sample(pixels->colours[1], i, grey);
    psd_set_sample(pixels->colours[2], i, grey);
  }
}

/* The table has all the reds, then the greens, then the blues. */
static void look_up_colours(const Psd *psd, const PsdPixels *pixels) {
  for (size_t i = 0; i < bitmap_area(pixels->bitmap); i++) {
    unsigned index = psd_sample(pixels->colours[0], i);
    for (size_t c = 0; c < 3; c++)
      psd_set_sample(pixels->colours[c], i, psd->palette.at[c * PSD_PALETTE_SIZE + index]);
    if ((int)index == psd->transparent_index)
      psd_set_sample(pixels->alpha, i, 0);
  }
}

static void set_linear(PsdPlane plane, size_t index, double light) {
  psd_set_sample(plane, index, nearest_code(srgb_from_linear(CLAMP(light, 0, 1)), plane.depth));
}

static void encode_linear(const Psd *psd, const PsdPixels *pixels) {
  double largest = largest_code(psd->depth);
  for (int c = 0; c < psd->colour_count; c++) {
    for (size_t i = 0; i < bitmap_area(pixels->bitmap); i++)
      set_linear(pixels->colours[c], i, psd_sample(pixels->colours[c], i) / largest);
  }
}

/* The inverse of CIELAB's cube root, which is a straight line near black. */
static double lab_expand(double value) {
  static const double knee = 6.0 / 29;
  if (value > knee)
    return value * value * value;
  return 3 * knee * knee * (value - 4.0 / 29);
}

static void convert_lab(const Psd *psd, const PsdPixels *pixels) {
  /* Photoshop's Lab is under D50. The matrix is from XYZ to sRGB, with Bradford's adaptation. */
  static const double white[3] = {0.96422, 1, 0.82521};
  static const double to_rgb[3][3] = {{3.1338561, -1.6168667, -0.4906146},
                                      {-0.9787684, 1.9161415, 0.0334540},
                                      {0.0719453, -0.2289914, 1.4052427}};
  double neutral = psd_white(psd, 1);
  double codes_per_unit = 1 << (psd->depth - 8);

  for (size_t i = 0; i < bitmap_area(pixels->bitmap); i++) {
    double lightness = 100.0 * psd_sample(pixels->colours[0], i) / largest_code(psd->depth);
    double a = (psd_sample(pixels->colours[1], i) - neutral) / codes_per_unit;
    double b = (psd_sample(pixels->colours[2], i) - neutral) / codes_per_unit;

    double middle = (lightness + 16) / 116;
    double x = white[0] * lab_expand(middle + a / 500);
    double y = white[1] * lab_expand(middle);
    double z = white[2] * lab_expand(middle - b / 200);
    for (int c = 0; c < 3; c++)
      set_linear(pixels->colours[c], i, to_rgb[c][0] * x + to_rgb[c][1] * y + to_rgb[c][2] * z);
  }
}

static void turn_inks_over(Bitmap *bitmap) {
  uint8_t *bytes = bitmap->pixels;
  size_t size = bitmap_area(bitmap) * rgba_size(bitmap->depth);
  for (size_t i = 0; i < size; i++)
    bytes[i] = (uint8_t)~bytes[i];
}

static bool convert_cmyk(const Psd *psd, const PsdPixels *each, size_t count) {
  Bitmap **bitmaps = calloc(count, sizeof(Bitmap *));
  if (!bitmaps)
    return fail_memory(psd->file->error);
  for (size_t i = 0; i < count; i++) {
    bitmaps[i] = each[i].bitmap;
    turn_inks_over(bitmaps[i]);
  }
  bool ok = art_convert_each_cmyk(psd->file, bitmaps, count, psd->profile.at, psd->profile.left);
  free(bitmaps);
  if (!ok)
    return false;

  for (const PsdPixels *pixels = each; pixels < each + count; pixels++) {
    for (size_t i = 0; i < bitmap_area(pixels->bitmap); i++)
      psd_set_sample(pixels->colours[3], i, psd_sample(pixels->alpha, i));
  }
  return true;
}

bool psd_convert_pixels(const Psd *psd, const PsdPixels *each, size_t count) {
  if (psd->mode == PSD_CMYK && count)
    return convert_cmyk(psd, each, count);

  for (size_t i = 0; i < count; i++) {
    if (psd->bits == 32 && !psd->file->request->is_data)
      encode_linear(psd, &each[i]);

    if (psd->mode == PSD_LAB)
      convert_lab(psd, &each[i]);
    else if (psd->mode == PSD_INDEXED)
      look_up_colours(psd, &each[i]);
    else if (psd->colour_count == 1)
      spread_grey(&each[i]);
  }
  return true;
}
