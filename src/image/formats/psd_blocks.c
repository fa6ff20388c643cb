/* The tagged blocks of a PSD layer: what kind it is, how it blends, and what we cannot show. */
#include "image/formats/psd.h"

enum { MOST_PADDING = 3 };
enum { SECTION_OPEN_FOLDER = 1, SECTION_CLOSED_FOLDER = 2, SECTION_DIVIDER = 3 };

static const struct {
  const char *key;
  BlendMode mode;
} blends[] = {
    {"norm", BLEND_NORMAL},        {"pass", BLEND_PASS_THROUGH}, {"dark", BLEND_DARKEN},
    {"mul ", BLEND_MULTIPLY},      {"idiv", BLEND_COLOUR_BURN},  {"lbrn", BLEND_LINEAR_BURN},
    {"dkCl", BLEND_DARKER_COLOUR}, {"lite", BLEND_LIGHTEN},      {"scrn", BLEND_SCREEN},
    {"div ", BLEND_COLOUR_DODGE},  {"lddg", BLEND_ADD},          {"lgCl", BLEND_LIGHTER_COLOUR},
    {"over", BLEND_OVERLAY},       {"sLit", BLEND_SOFT_LIGHT},   {"hLit", BLEND_HARD_LIGHT},
    {"vLit", BLEND_VIVID_LIGHT},   {"lLit", BLEND_LINEAR_LIGHT}, {"pLit", BLEND_PIN_LIGHT},
    {"hMix", BLEND_HARD_MIX},      {"diff", BLEND_DIFFERENCE},   {"smud", BLEND_EXCLUSION},
    {"fsub", BLEND_SUBTRACT},      {"fdiv", BLEND_DIVIDE},       {"hue ", BLEND_HUE},
    {"sat ", BLEND_SATURATION},    {"colr", BLEND_COLOUR},       {"lum ", BLEND_LUMINOSITY},
};

typedef struct {
  const char *key, *words;
} KeyWords;

/* Each table ends with a zeroed row. */
static const KeyWords adjustments[] = {
    {"brit", "a Brightness/Contrast adjustment"},
    {"levl", "a Levels adjustment"},
    {"curv", "a Curves adjustment"},
    {"expA", "an Exposure adjustment"},
    {"vibA", "a Vibrance adjustment"},
    {"hue ", "a Hue/Saturation adjustment"},
    {"hue2", "a Hue/Saturation adjustment"},
    {"blnc", "a Color Balance adjustment"},
    {"blwh", "a Black & White adjustment"},
    {"phfl", "a Photo Filter adjustment"},
    {"mixr", "a Channel Mixer adjustment"},
    {"clrL", "a Color Lookup adjustment"},
    {"nvrt", "an Invert adjustment"},
    {"post", "a Posterize adjustment"},
    {"thrs", "a Threshold adjustment"},
    {"grdm", "a Gradient Map adjustment"},
    {"selc", "a Selective Color adjustment"},
    {0},
};

/* A layer of these kinds mostly has pixels that show it, with its vector mask applied. */
static const KeyWords fills[] = {
    {"SoCo", "a colour fill"},
    {"GdFl", "a gradient fill"},
    {"PtFl", "a pattern fill"},
    {"vscg", "a shape"},
    {0},
};

/* A layer of these kinds mostly has pixels too. */
static const KeyWords objects[] = {
    {"TySh", "text"},
    {"SoLd", "a smart object"},
    {"SoLE", "a smart object"},
    {0},
};

/* In a PSB file, these blocks have lengths of 8 bytes. */
static const char *const wide_keys[] = {"LMsk", "Lr16", "Lr32", "Layr", "Mt16", "Mt32", "Mtrn",
                                        "Alph", "FMsk", "lnk2", "lnk3", "lnkE", "FEid", "FXid",
                                        "FELS", "PxSD", "pths", "extd", "extn", "cinf", "artd"};

/* What the blocks say that means something only once all are known. */
typedef struct {
  const char *adjustment, *fill, *object;
  PsdCursor fill_colour; /* a descriptor */
  bool has_vector_mask, has_stroke;
  bool has_new_effects, shows_new_effects, has_old_effects;
  bool is_filled_partly;
} Findings;

/* Programs pad names and blocks to 1, 2 or 4 bytes, and may or may not count that in the length. */
static bool skip_to_signature(PsdCursor *blocks) {
  for (int skipped = 0; skipped <= MOST_PADDING; skipped++) {
    if (psd_starts_with(*blocks, "8BIM") || psd_starts_with(*blocks, "8B64"))
      return true;
    psd_take(blocks, 1);
  }
  return false;
}

/* block = signature key length data */
bool psd_next_block(const Psd *psd, PsdCursor *blocks, PsdBlock *block) {
  if (!skip_to_signature(blocks))
    return false;
  bool is_wide = psd_starts_with(*blocks, "8B64");
  psd_take(blocks, PSD_KEY_SIZE);
  block->key = psd_take(blocks, PSD_KEY_SIZE);
  for (size_t i = 0; i < COUNT_OF(wide_keys); i++)
    is_wide |= psd_starts_with(block->key, wide_keys[i]);
  block->data = psd_section(blocks, is_wide ? psd->length_size : 4);
  return true;
}

void psd_set_blend(PsdRecord *record, PsdCursor key) {
  for (size_t i = 0; i < COUNT_OF(blends); i++) {
    if (psd_starts_with(key, blends[i].key)) {
      record->blend = blends[i].mode;
      return;
    }
  }
  record->blend = BLEND_NORMAL;
  record->unapplied = psd_starts_with(key, "diss") ? "the Dissolve mode" : "an unknown blend mode";
}

/* Leaves the words as they are if the key is not in the table. */
static void look_up(const KeyWords *table, PsdCursor key, const char **words) {
  for (; table->key; table++) {
    if (psd_starts_with(key, table->key))
      *words = table->words;
  }
}

/* section = kind ["8BIM" blend] */
static void read_section(PsdRecord *record, PsdCursor data) {
  uint64_t kind = psd_number(&data, 4);
  if (kind == SECTION_DIVIDER)
    record->kind = PSD_DIVIDER;
  if (kind != SECTION_OPEN_FOLDER && kind != SECTION_CLOSED_FOLDER)
    return;

  record->kind = PSD_FOLDER;
  psd_take(&data, PSD_KEY_SIZE);
  if (data.left >= PSD_KEY_SIZE)
    psd_set_blend(record, data);
}

/* In a descriptor a value follows its key and its type, so it can be found without parsing the
 * rest. The cursor is short if they are not there. */
static PsdCursor after(PsdCursor descriptor, const char *text) {
  size_t size = strlen(text);
  const uint8_t *found =
      descriptor.left ? memmem(descriptor.at, descriptor.left, text, size) : NULL;
  if (!found)
    return (PsdCursor){.is_short = true};
  psd_take(&descriptor, (size_t)(found - descriptor.at) + size);
  return descriptor;
}

static bool holds(PsdCursor descriptor, const char *text) {
  return !after(descriptor, text).is_short;
}

/* Effects stay in the file when they are switched off. */
static bool shows_effects(PsdCursor descriptor) {
  if (holds(descriptor, "masterFXSwitchbool") && !holds(descriptor, "masterFXSwitchbool\1"))
    return false;
  return holds(descriptor, "enabbool\1");
}

/* vector-mask = version flags path-record...
 * The first two records give only the rules of filling. */
static bool vector_mask_hides(PsdCursor data) {
  enum { IS_DISABLED = 4, SIZE_OF_RULES = 2 * 26 };
  psd_take(&data, 4);
  uint64_t flags = psd_number(&data, 4);
  return !(flags & IS_DISABLED) && data.left > SIZE_OF_RULES + MOST_PADDING;
}

/* Whether a fill under 100% changes the colour that is blended, and so is not an opacity. */
static bool fills_specially(BlendMode mode) {
  switch (mode) {
  case BLEND_COLOUR_BURN:
  case BLEND_LINEAR_BURN:
  case BLEND_COLOUR_DODGE:
  case BLEND_ADD:
  case BLEND_VIVID_LIGHT:
  case BLEND_LINEAR_LIGHT:
  case BLEND_HARD_MIX:
  case BLEND_DIFFERENCE:
    return true;
  default:
    return false;
  }
}

/* Those whose first byte is all that matters. */
static void read_option(PsdRecord *record, PsdCursor key, int value, Findings *found) {
  if (psd_starts_with(key, "iOpa")) {
    record->opacity *= (float)value / UINT8_MAX;
    found->is_filled_partly |= value < UINT8_MAX;
  } else if (psd_starts_with(key, "tsly")) {
    /* Off, it makes the layer's own alpha act as its fill. Clip Studio's glowing modes use that. */
    found->is_filled_partly |= !value;
  } else if (psd_starts_with(key, "clbl")) {
    record->blends_clips_apart = !value;
  } else if (psd_starts_with(key, "knko") && value) {
    record->unapplied = "a knockout";
  } else if (psd_starts_with(key, "brst")) {
    record->unapplied = "a choice of channels to blend";
  }
}

static void read_block(PsdRecord *record, PsdBlock block, Findings *found) {
  PsdCursor key = block.key;
  look_up(adjustments, key, &found->adjustment);
  look_up(fills, key, &found->fill);
  look_up(objects, key, &found->object);

  if (psd_starts_with(key, "luni")) {
    psd_unicode_name(block.data, record->name);
  } else if (psd_starts_with(key, "lsct") || psd_starts_with(key, "lsdk")) {
    read_section(record, block.data);
  } else if (psd_starts_with(key, "vmsk") || psd_starts_with(key, "vsms")) {
    found->has_vector_mask = vector_mask_hides(block.data);
  } else if (psd_starts_with(key, "lfx2") || psd_starts_with(key, "lmfx") ||
             psd_starts_with(key, "lfxs")) {
    found->has_new_effects = true;
    found->shows_new_effects |= shows_effects(block.data);
  } else if (psd_starts_with(key, "lrFX")) {
    found->has_old_effects = true;
  } else if (psd_starts_with(key, "SoCo")) {
    found->fill_colour = block.data;
  } else if (psd_starts_with(key, "vstk")) {
    found->has_stroke = holds(block.data, "strokeEnabledbool\1");
  } else if (psd_starts_with(key, "artb")) {
    record->unapplied = "an artboard's background and edges";
    record->has_unseen_paint = true;
  } else if (block.data.left) {
    read_option(record, key, block.data.at[0], found);
  }
}

static bool read_fill_colour(PsdCursor descriptor, double colour[3]) {
  static const char *const keys[3] = {"Rd  doub", "Grn doub", "Bl  doub"};
  for (int c = 0; c < 3; c++) {
    PsdCursor value = after(descriptor, keys[c]);
    uint64_t pattern = psd_number(&value, sizeof pattern);
    if (value.is_short)
      return false;
    memcpy(&colour[c], &pattern, sizeof pattern);
    colour[c] /= UINT8_MAX;
  }
  return true;
}

/* A colour fill may have no pixels but its mask's. A plain one in RGB is easily made. */
static void make_solid(const Psd *psd, PsdRecord *record, const Findings *found) {
  const PsdMask *mask = &record->mask;
  bool lacks_outline = found->has_vector_mask && !(mask->is_used && mask->is_rendered);
  if (psd->mode != PSD_RGB || psd->bits == 32 || lacks_outline || found->has_stroke)
    return;
  if (!read_fill_colour(found->fill_colour, record->solid_colour))
    return;

  record->is_solid = true;
  bool is_confined = mask->is_used && mask->outside == 0 && mask->density == UINT8_MAX;
  record->box = (PsdBox){0, 0, psd->width, psd->height};
  if (is_confined && psd_has_data(mask->channel))
    record->box = mask->box;
}

/* A layer has room for one, so the graver come later. */
static void name_unapplied(PsdRecord *record, const Findings *found) {
  if (found->is_filled_partly && fills_specially(record->blend))
    record->unapplied = "the way that fill opacity works in its blend mode";

  bool is_mask_rendered = found->fill || (record->mask.is_used && record->mask.is_rendered);
  if (found->has_vector_mask && !is_mask_rendered)
    record->unapplied = "a vector mask";

  /* The old block is only a copy, where there is a new one. */
  if (found->has_new_effects ? found->shows_new_effects : found->has_old_effects)
    record->unapplied = "layer effects";

  const char *paint = found->fill ? found->fill : found->object;
  if (paint && !psd_has_pixels(record)) {
    record->unapplied = paint;
    record->has_unseen_paint = true;
  }

  if (found->adjustment) {
    record->unapplied = found->adjustment;
    record->box = (PsdBox){0}; /* any pixels that it has are not paint */
  }
}

bool psd_read_blocks(Psd *psd, PsdRecord *record) {
  Findings found = {0};
  PsdBlock block;
  while (psd_next_block(psd, &record->blocks, &block)) {
    if (block.data.is_short)
      return art_damaged(psd->file, "a block of the layer \"%s\" runs past its end", record->name);
    read_block(record, block, &found);
  }

  if (record->kind == PSD_LAYER && record->blend == BLEND_PASS_THROUGH)
    record->blend = BLEND_NORMAL;
  if (!psd_has_pixels(record))
    make_solid(psd, record, &found);
  name_unapplied(record, &found);
  return true;
}
