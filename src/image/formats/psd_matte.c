/* Photoshop lays its merged picture on white, even where it keeps the alpha. Other programs use
 * black, or nothing, and no file says which. This finds out, and undoes it. */
#include "image/formats/psd.h"

#include <math.h>

/* Two programs that merge the same layers round differently, by up to about this much. */
static const double ROUNDING = 2.5 / 255;

/* Where more than one soft pixel in this many cannot have been laid on white, none was. */
enum { STRAY_PIXEL_RATIO = 100 };

PsdMatte psd_guess_matte(const Psd *psd, const PsdPixels *merged) {
  if (psd->mode == PSD_INDEXED)
    return PSD_MATTE_NONE;

  double largest = largest_code(psd->depth);
  size_t soft = 0;
  size_t too_dark = 0;
  for (size_t i = 0; i < bitmap_area(merged->bitmap); i++) {
    double alpha = psd_sample(merged->alpha, i) / largest;
    if (alpha == 0 || alpha == 1)
      continue;
    bool is_too_dark = false;
    for (int c = 0; c < psd->colour_count; c++) {
      double least = (1 - alpha) * psd_white(psd, c) - ROUNDING * largest;
      is_too_dark |= psd_sample(merged->colours[c], i) < least;
    }
    soft++;
    too_dark += is_too_dark;
  }
  return too_dark * STRAY_PIXEL_RATIO > soft ? PSD_MATTE_NONE : PSD_MATTE_WHITE;
}

/* These two are each other's inverse. All is 0..1. */
static double matted(double colour, double alpha, PsdMatte matte, double white) {
  if (matte == PSD_MATTE_NONE)
    return colour;
  double beneath = matte == PSD_MATTE_WHITE ? white : 0;
  return alpha * colour + (1 - alpha) * beneath;
}

static double unmatted(double colour, double alpha, PsdMatte matte, double white) {
  if (matte == PSD_MATTE_NONE || alpha == 0)
    return colour;
  double beneath = matte == PSD_MATTE_WHITE ? white : 0;
  return (colour - (1 - alpha) * beneath) / alpha;
}

void psd_remove_matte(const Psd *psd, const PsdPixels *merged, PsdMatte matte) {
  double largest = largest_code(psd->depth);
  for (size_t i = 0; i < bitmap_area(merged->bitmap); i++) {
    double alpha = psd_sample(merged->alpha, i) / largest;
    if (alpha == 0 || alpha == 1)
      continue;
    for (int c = 0; c < psd->colour_count; c++) {
      double stored = psd_sample(merged->colours[c], i) / largest;
      double colour = unmatted(stored, alpha, matte, psd_white(psd, c) / largest);
      psd_set_sample(merged->colours[c], i, nearest_code(colour, psd->depth));
    }
  }
}

static double value_at(const Bitmap *bitmap, size_t index, size_t channel) {
  double code = rgba_sample(bitmap->pixels, bitmap->depth, 4 * index + channel);
  return code / largest_code(bitmap->depth);
}

static void set_value(Bitmap *bitmap, size_t index, size_t channel, double value) {
  unsigned code = nearest_code(value, bitmap->depth);
  rgba_set_sample(bitmap->pixels, bitmap->depth, 4 * index + channel, code);
}

/* Whether the composite's pixel, on that matte, has the merged picture's colour. */
static bool explains(const Bitmap *merged, const Bitmap *composite, size_t index, PsdMatte matte) {
  double alpha = value_at(composite, index, 3);
  for (size_t c = 0; c < 3; c++) {
    double expected = matted(value_at(composite, index, c), alpha, matte, 1);
    if (fabs(expected - value_at(merged, index, c)) > ROUNDING)
      return false;
  }
  return true;
}

/* The matte that explains most of the soft pixels, if it explains half of them; else the guess. */
static PsdMatte elect_matte(const Bitmap *merged, const Bitmap *composite, PsdMatte guess) {
  size_t votes[PSD_MATTE_COUNT] = {0};
  size_t soft = 0;
  for (size_t i = 0; i < bitmap_area(merged); i++) {
    double alpha = value_at(composite, i, 3);
    if (alpha == 0 || alpha == 1)
      continue;
    soft++;
    for (int matte = 0; matte < PSD_MATTE_COUNT; matte++)
      votes[matte] += explains(merged, composite, i, (PsdMatte)matte);
  }

  PsdMatte best = guess;
  for (int matte = 0; matte < PSD_MATTE_COUNT; matte++) {
    if (votes[matte] > votes[best] && 2 * votes[matte] >= soft)
      best = (PsdMatte)matte;
  }
  return best;
}

void psd_refine_merged(Bitmap *merged, const Bitmap *composite, PsdMatte guess) {
  /* From here up, removing a matte costs at most one code. */
  static const double PRECISE_ALPHA = 0.5;
  PsdMatte matte = elect_matte(merged, composite, guess);
  if (matte == PSD_MATTE_NONE)
    return;

  for (size_t i = 0; i < bitmap_area(merged); i++) {
    double alpha = value_at(merged, i, 3);
    if (alpha == 0 || alpha == 1)
      continue;
    double our_alpha = value_at(composite, i, 3);
    bool has_same_alpha = our_alpha > 0 && fabs(our_alpha - alpha) <= ROUNDING;
    bool is_ours_better =
        alpha < PRECISE_ALPHA && has_same_alpha && explains(merged, composite, i, matte);

    for (size_t c = 0; c < 3; c++) {
      double theirs = unmatted(value_at(merged, i, c), alpha, matte, 1);
      set_value(merged, i, c, is_ours_better ? value_at(composite, i, c) : theirs);
    }
  }
}

/* Whether the merged picture is bare matte wherever the composite has nothing. */
static bool is_bare_in_gaps(const Bitmap *merged, const Bitmap *composite, PsdMatte matte) {
  for (size_t i = 0; i < bitmap_area(merged); i++) {
    if (value_at(composite, i, 3) == 0 && !explains(merged, composite, i, matte))
      return false;
  }
  return true;
}

bool psd_lend_alpha(Bitmap *merged, const Bitmap *composite) {
  PsdMatte matte = PSD_MATTE_WHITE;
  if (!is_bare_in_gaps(merged, composite, matte))
    matte = PSD_MATTE_BLACK;
  if (!is_bare_in_gaps(merged, composite, matte))
    return false;

  for (size_t i = 0; i < bitmap_area(merged); i++)
    set_value(merged, i, 3, value_at(composite, i, 3));
  psd_refine_merged(merged, composite, matte);
  return true;
}
