/* Chooses a PSD file's picture: its merged one, a composite of its layers, or the merged one mended
 * by the layers. The choice never depends on whether the layers were asked for. */
#include "image/formats/psd.h"

#include "base/limits.h"
#include "image/formats/composite.h"

#include <stdlib.h>

/* Layers that come to more pixels than this are not unpacked just to mend a true picture. */
static const double MOST_PIXELS_TO_MEND = 1 << 28;

/* What the records tell, before anything is unpacked. Hidden layers count only for `has_pixels`. */
typedef struct {
  bool has_pixels;
  bool has_unapplied, has_unseen_paint;
  bool has_backdrop; /* a layer that leaves nothing transparent */
  double pixel_count;
} Survey;

typedef enum {
  ALPHA_ABSENT,   /* any channel after the colours is a saved selection or a spot colour */
  ALPHA_UNMARKED, /* there is one without a name, which most programs mean as alpha */
  ALPHA_PRESENT,
} AlphaKind;

typedef enum {
  USE_MERGED,
  USE_LAYERS,
  REFINE_COLOURS, /* of the merged picture, where its matte has blurred them */
  LEND_ALPHA,     /* to a merged picture that has none */
} Plan;

static bool is_backdrop(const Psd *psd, const PsdRecord *record, const Layer *layer) {
  PsdBox box = record->box;
  bool spans_canvas = box.left <= 0 && box.top <= 0 && box.left + box.width >= psd->width &&
                      box.top + box.height >= psd->height;
  bool is_solid = psd_has_pixels(record) && !psd_has_data(record->alpha) && layer->opacity == 1;
  bool is_limited =
      layer->nesting || layer->is_clipped || record->mask.is_used || record->real_mask.is_used;
  return spans_canvas && is_solid && !is_limited;
}

static Survey survey_layers(const Psd *psd) {
  Survey survey = {0};
  for (size_t i = 0; i < psd->sources.count; i++) {
    const PsdRecord *record = psd->sources.items[i];
    const Layer *layer = &psd->file->artwork->layers.items[i];
    survey.has_pixels |= psd_has_pixels(record);
    if (!record->is_shown)
      continue;
    survey.has_unapplied |= layer->unapplied[0] != 0;
    survey.has_unseen_paint |= record->has_unseen_paint;
    survey.has_backdrop |= is_backdrop(psd, record, layer);
    if (psd_has_pixels(record))
      survey.pixel_count += (double)record->box.width * (double)record->box.height;
  }
  return survey;
}

static AlphaKind alpha_kind(const Psd *psd, const Survey *survey) {
  int extra_count = psd->channel_count - psd->colour_count;
  if (!extra_count || psd->mode == PSD_BITMAP)
    return ALPHA_ABSENT;
  if (psd->says_merged_has_alpha)
    return ALPHA_PRESENT;
  if (extra_count > psd->named_channel_count && !survey->has_backdrop)
    return ALPHA_UNMARKED;
  return ALPHA_ABSENT;
}

static PsdChannels merged_channels(const Psd *psd) {
  Rectangle canvas = {0, 0, (int)psd->width, (int)psd->height};
  return (PsdChannels){psd->merged, canvas, psd->channel_count, "its merged picture", true};
}

/* A file that is too short for its size is refused before any memory is taken for it. */
static bool make_canvas(const Psd *psd) {
  bool is_within_limits = MAX(psd->width, psd->height) <= LIMIT_IMAGE_SIDE &&
                          psd->width * psd->height <= LIMIT_ART_PIXELS;
  if (is_within_limits) {
    PsdChannels channels = merged_channels(psd);
    size_t pixel_size = (size_t)divide_up(psd->channel_count * psd->bits, 8);
    if (!art_expect(psd->file, psd->width, psd->height, pixel_size))
      return false;
    if (!psd_check_channels(psd, &channels))
      return false;
  }
  return art_set_canvas(psd->file, psd->width, psd->height, psd->depth);
}

static bool unpack_merged(const Psd *psd, AlphaKind alpha, const PsdPixels *merged) {
  PsdPlane planes[PSD_MOST_CHANNELS] = {0};
  for (int c = 0; c < psd->colour_count; c++)
    planes[c] = merged->colours[c];
  if (alpha != ALPHA_ABSENT)
    planes[psd->colour_count] = merged->alpha;

  PsdChannels channels = merged_channels(psd);
  return psd_unpack_channels(psd, &channels, channels.place, planes);
}

static bool is_all(PsdPlane plane, size_t area, unsigned code) {
  for (size_t i = 0; i < area; i++) {
    if (psd_sample(plane, i) != code)
      return false;
  }
  return true;
}

/* Programs that cannot merge layers write white, black or nothing, and do not say so. */
static bool is_blank(const Psd *psd, const PsdPixels *merged) {
  size_t area = bitmap_area(merged->bitmap);
  if (is_all(merged->alpha, area, 0))
    return true;

  bool is_white = true;
  bool is_black = true;
  for (int c = 0; c < psd->colour_count; c++) {
    is_white &= is_all(merged->colours[c], area, psd_white(psd, c));
    is_black &= is_all(merged->colours[c], area, 0);
  }
  if (!is_white && !is_black)
    return false;
  return is_all(merged->alpha, area, (unsigned)largest_code(psd->depth));
}

static bool has_soft_pixels(const PsdPixels *merged) {
  unsigned opaque = (unsigned)largest_code(merged->alpha.depth);
  for (size_t i = 0; i < bitmap_area(merged->bitmap); i++) {
    unsigned alpha = psd_sample(merged->alpha, i);
    if (alpha != 0 && alpha != opaque)
      return true;
  }
  return false;
}

static Plan choose_plan(const Psd *psd, const Survey *survey, AlphaKind alpha,
                        const PsdPixels *merged) {
  if (psd->says_merged_is_false && psd->sources.count)
    return USE_LAYERS;
  /* Some programs add an empty layer to a flat picture. */
  if (!survey->has_pixels && !survey->has_unseen_paint)
    return USE_MERGED;

  /* A fill that we cannot see may truly be blank. */
  bool may_be_blank = psd->says_merged_is_real && survey->has_unseen_paint;
  if (!may_be_blank && is_blank(psd, merged))
    return USE_LAYERS;

  if (survey->has_unseen_paint || survey->pixel_count > MOST_PIXELS_TO_MEND)
    return USE_MERGED;
  if (alpha == ALPHA_ABSENT)
    return survey->has_backdrop ? USE_MERGED : LEND_ALPHA;
  if (survey->has_unapplied || !psd_mixes_as_rgba(psd))
    return USE_MERGED;
  if (alpha == ALPHA_UNMARKED || has_soft_pixels(merged))
    return REFINE_COLOURS;
  return USE_MERGED;
}

static bool use_layers(const Psd *psd) {
  if (!psd_mixes_as_rgba(psd))
    art_remark(psd->file, MESSAGE_WARNING,
               "it has no merged picture, and its layers are blended in sRGB, so colours may "
               "differ where they mix");
  return art_composite(psd->file);
}

static PsdPlane alpha_of(const Bitmap *bitmap) {
  return (PsdPlane){bitmap->pixels, bitmap->depth, 3, 4};
}

static void mend_by(const Psd *psd, const Bitmap *composite, AlphaKind alpha, PsdMatte matte) {
  Bitmap *picture = &psd->file->artwork->picture;
  size_t area = bitmap_area(picture);
  unsigned opaque = (unsigned)largest_code(picture->depth);

  if (alpha != ALPHA_PRESENT && is_all(alpha_of(composite), area, opaque)) {
    /* So an unmarked channel was a selection after all. */
    for (size_t i = 0; i < area; i++)
      psd_set_sample(alpha_of(picture), i, opaque);
    return;
  }

  /* Some programs flatten the picture, and still write a channel that is all opaque. */
  if (!is_all(alpha_of(picture), area, opaque)) {
    psd_refine_merged(picture, composite, matte);
    return;
  }
  if (!psd_lend_alpha(picture, composite))
    art_remark(psd->file, MESSAGE_WARNING,
               "its layers leave gaps that its merged picture fills, so it is taken as opaque; "
               "export it as PNG to keep any transparency");
}

static bool mend_merged(const Psd *psd, AlphaKind alpha, PsdMatte matte) {
  ArtFile *file = psd->file;
  const Artwork *artwork = file->artwork;
  Bitmap composite = artwork->picture;
  composite.pixels = calloc(bitmap_area(&composite), rgba_size(composite.depth));
  if (!composite.pixels)
    return fail_memory(file->error);

  bool ok = layers_composite(artwork->layers.items, artwork->layers.count, &composite, file->error);
  if (ok)
    mend_by(psd, &composite, alpha, matte);
  free(composite.pixels);
  return ok;
}

static bool fill_picture(Psd *psd, const PsdPixels *merged) {
  Survey survey = survey_layers(psd);
  AlphaKind alpha = alpha_kind(psd, &survey);
  if (!unpack_merged(psd, alpha, merged))
    return false;

  Plan plan = choose_plan(psd, &survey, alpha, merged);
  bool needs_layers = plan != USE_MERGED || psd->file->request->wants_layers;
  if (needs_layers && !psd_unpack_layers(psd))
    return false;
  if (plan == USE_LAYERS)
    return use_layers(psd);

  PsdMatte matte = PSD_MATTE_NONE;
  if (alpha != ALPHA_ABSENT)
    matte = psd_guess_matte(psd, merged);
  if (plan == USE_MERGED && matte != PSD_MATTE_NONE)
    psd_remove_matte(psd, merged, matte);
  if (!psd_convert_pixels(psd, merged, 1))
    return false;

  if (plan == USE_MERGED)
    return true;
  return mend_merged(psd, alpha, matte);
}

bool psd_make_picture(Psd *psd) {
  if (!make_canvas(psd))
    return false;

  PsdPixels merged;
  bool ok = psd_prepare_pixels(psd, &psd->file->artwork->picture, &merged);
  if (ok)
    ok = fill_picture(psd, &merged);
  psd_release_pixels(&merged);
  return ok;
}
