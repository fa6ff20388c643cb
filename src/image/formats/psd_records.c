/* Reads a PSD file's list of layers, and finds the bytes of each channel. */
#include "image/formats/psd.h"

#include <stdlib.h>

/* A colour's channel has its index for a number. */
enum { CHANNEL_ALPHA = -1, CHANNEL_MASK = -2, CHANNEL_REAL_MASK = -3, CHANNEL_ID_SIZE = 2 };

enum { LAYER_IS_HIDDEN = 2 };
enum { MASK_IS_DISABLED = 2, MASK_IS_RENDERED = 8, MASK_HAS_PARAMETERS = 16 };
enum { HAS_DENSITY = 1, HAS_FEATHER = 2, HAS_VECTOR_DENSITY = 4 };

static int read_short(PsdCursor *cursor) {
  return (int16_t)psd_number(cursor, 2);
}

static PsdBox read_box(PsdCursor *cursor) {
  int64_t top = (int32_t)psd_number(cursor, 4);
  int64_t left = (int32_t)psd_number(cursor, 4);
  int64_t bottom = (int32_t)psd_number(cursor, 4);
  int64_t right = (int32_t)psd_number(cursor, 4);
  return (PsdBox){left, top, right - left, bottom - top};
}

static bool lists_channel(const Psd *psd, PsdCursor list, int id) {
  while (list.left) {
    if (read_short(&list) == id)
      return true;
    psd_take(&list, psd->length_size);
  }
  return false;
}

static void read_mask_parameters(PsdRecord *record, PsdCursor data) {
  PsdMask *painted = record->mask.is_rendered ? &record->real_mask : &record->mask;
  unsigned given = (unsigned)psd_number(&data, 1);
  if ((given & HAS_DENSITY) && data.left)
    painted->density = (uint8_t)psd_number(&data, 1);

  /* A double, which is 0 just where its bits are. */
  bool is_feathered = (given & HAS_FEATHER) && psd_number(&data, 8) != 0;
  if (is_feathered && painted->is_used)
    record->unapplied = "a mask's feather";

  if ((given & HAS_VECTOR_DENSITY) && data.left && record->mask.is_rendered)
    record->mask.density = (uint8_t)psd_number(&data, 1);
}

/* masks = box outside flags [flags outside box] [parameters]
 * The specification has the last two the other way round. Only the list of channels tells whether
 * the second mask is there, since the parameters can be as long. */
static void read_masks(const Psd *psd, PsdRecord *record, PsdCursor data) {
  PsdMask *mask = &record->mask;
  mask->box = read_box(&data);
  mask->outside = (uint8_t)psd_number(&data, 1);
  unsigned flags = (unsigned)psd_number(&data, 1);
  if (data.is_short)
    return;
  mask->is_used =
      !(flags & MASK_IS_DISABLED) && lists_channel(psd, record->channel_list, CHANNEL_MASK);
  mask->is_rendered = flags & MASK_IS_RENDERED;
  mask->density = UINT8_MAX;

  if (lists_channel(psd, record->channel_list, CHANNEL_REAL_MASK)) {
    PsdMask *real = &record->real_mask;
    unsigned real_flags = (unsigned)psd_number(&data, 1);
    real->outside = (uint8_t)psd_number(&data, 1);
    real->box = read_box(&data);
    real->is_used = !data.is_short && !(real_flags & MASK_IS_DISABLED);
    real->density = UINT8_MAX;
    mask->is_rendered = true;
  }
  if (flags & MASK_HAS_PARAMETERS)
    read_mask_parameters(record, data);
}

/* Each range is two black points and two white ones. Some programs write only zeros. */
static bool narrows_blending(PsdCursor ranges) {
  enum { WHOLE_RANGE = 0x0000ffff };
  while (ranges.left >= 4) {
    uint64_t range = psd_number(&ranges, 4);
    if (range != WHOLE_RANGE && range != 0)
      return true;
  }
  return false;
}

/* record = box channels "8BIM" blend opacity clipping flags filler [masks ranges name blocks] */
static bool read_record(Psd *psd, PsdCursor *list, PsdRecord *record) {
  size_t number = psd->records.count + 1;
  record->box = read_box(list);
  uint64_t channel_count = psd_number(list, 2);
  record->channel_list = psd_take(list, channel_count * (CHANNEL_ID_SIZE + psd->length_size));
  PsdCursor signature = psd_take(list, PSD_KEY_SIZE);
  PsdCursor blend = psd_take(list, PSD_KEY_SIZE);
  record->opacity = (float)psd_number(list, 1) / UINT8_MAX;
  record->is_clipped = psd_number(list, 1) != 0;
  record->is_hidden = psd_number(list, 1) & LAYER_IS_HIDDEN;
  psd_take(list, 1);
  PsdCursor extra = psd_section(list, 4);
  if (list->is_short)
    return art_damaged(psd->file, "the list of layers ends within layer %zu", number);
  if (!psd_starts_with(signature, "8BIM"))
    return art_damaged(psd->file, "layer %zu has no signature", number);

  psd_set_blend(record, blend);
  if (!extra.left)
    return true;
  read_masks(psd, record, psd_section(&extra, 4));
  if (narrows_blending(psd_section(&extra, 4)))
    record->unapplied = "Blend If";
  psd_legacy_name(psd_section(&extra, 1), record->name);
  if (extra.is_short)
    return art_damaged(psd->file, "the mask or name of layer %zu runs past its end", number);
  record->blocks = extra;
  return true;
}

/* False if they run past the end of the list. */
static bool find_channels(const Psd *psd, PsdCursor *list, PsdRecord *record) {
  PsdCursor entries = record->channel_list;
  while (entries.left) {
    int id = read_short(&entries);
    PsdCursor channel = psd_take(list, psd_number(&entries, psd->length_size));
    if (id == CHANNEL_ALPHA)
      record->alpha = channel;
    else if (id == CHANNEL_MASK)
      record->mask.channel = channel;
    else if (id == CHANNEL_REAL_MASK)
      record->real_mask.channel = channel;
    else if (id >= 0 && id < psd->colour_count)
      record->colours[id] = channel;
  }
  return !list->is_short;
}

/* list = count record... channel... */
static bool read_list(Psd *psd, PsdCursor list) {
  int count = read_short(&list);
  if (count < 0)
    psd->says_merged_has_alpha = true;

  for (int i = 0; i < abs(count); i++) {
    PsdRecord record = {0};
    if (!read_record(psd, &list, &record))
      return false;
    if (!array_push(&psd->records, record))
      return fail_memory(psd->file->error);
  }

  ARRAY_EACH (record, &psd->records) {
    bool has_channels = find_channels(psd, &list, record);
    /* First, since a block may have a better name for the message. */
    if (!psd_read_blocks(psd, record))
      return false;
    if (!has_channels)
      return art_damaged(psd->file, "the pixels of the layer \"%s\" run past the end of the layers",
                         record->name);
  }
  return true;
}

/* section = list global-mask block...
 * With more than 8 bits the list is empty, and a block holds the true one. */
bool psd_read_records(Psd *psd, PsdCursor section) {
  if (section.left < psd->length_size || psd->mode == PSD_BITMAP)
    return true;
  PsdCursor list = psd_section(&section, psd->length_size);

  /* Some programs leave the global mask out. */
  if (!psd_starts_with(section, "8BIM") && !psd_starts_with(section, "8B64"))
    psd_section(&section, 4);

  PsdBlock block;
  while (psd_next_block(psd, &section, &block)) {
    bool is_list = psd_starts_with(block.key, "Lr16") || psd_starts_with(block.key, "Lr32") ||
                   psd_starts_with(block.key, "Layr");
    if (is_list)
      list = block.data;
    if (psd_starts_with(block.key, "Mtrn") || psd_starts_with(block.key, "Mt16") ||
        psd_starts_with(block.key, "Mt32"))
      psd->says_merged_has_alpha = true;
  }

  if (list.is_short)
    return art_damaged(psd->file, "the list of layers runs past the end of its section");
  return read_list(psd, list);
}
