/* Makes an artwork's layers from the records of a PSD file: their groups, pixels and masks. */
#include "image/formats/psd.h"

#include <stdio.h>
#include <stdlib.h>

/* Preparing a CMYK profile is slow, so layers wait to be converted together, until they have this
 * many pixels. */
enum { BATCH_PIXELS = 1 << 22 };

typedef struct {
  ARRAY(PsdPixels) pixels;
  size_t area;
  size_t first_layer; /* the first that is not yet kept */
} Batch;

/* Each folder closes the latest divider that is open. Until then, a divider's partner is the one
 * that was open before it. Photoshop opens files in which some are left without a match. */
static void pair_groups(Psd *psd) {
  PsdRecord *open = NULL;
  ARRAY_EACH (record, &psd->records) {
    if (record->kind == PSD_DIVIDER) {
      record->partner = open;
      open = record;
    } else if (record->kind == PSD_FOLDER && open) {
      record->partner = open;
      open = open->partner;
      record->partner->partner = record;
    }
  }

  while (open) {
    PsdRecord *outer = open->partner;
    open->partner = NULL;
    open = outer;
  }
}

static bool add_layer(Psd *psd, const PsdRecord *record, int nesting) {
  Layer *layer = art_add_layer(psd->file, record->name, strlen(record->name), nesting);
  if (!layer)
    return false;
  layer->is_group = record->kind == PSD_FOLDER;
  layer->is_hidden = record->is_hidden;
  layer->blend = record->blend;
  layer->opacity = record->opacity;

  /* The lowest of a group has nothing to be clipped to. */
  bool is_lowest = psd->sources.count == 0 || layer[-1].nesting < nesting;
  layer->is_clipped = record->is_clipped && !is_lowest;

  const char *unapplied = record->unapplied;
  if (!unapplied && record->blends_clips_apart && record->blend != BLEND_NORMAL)
    unapplied = "the separate blending of clipped layers";
  if (unapplied)
    snprintf(layer->unapplied, sizeof layer->unapplied, "%s", unapplied);

  if (!array_push(&psd->sources, record))
    return fail_memory(psd->file->error);
  return true;
}

bool psd_list_layers(Psd *psd) {
  pair_groups(psd);

  int nesting = 0;
  int hidden_groups = 0; /* of those that are open */
  ARRAY_EACH (record, &psd->records) {
    if (record->kind == PSD_FOLDER && record->partner) {
      nesting--;
      hidden_groups -= record->is_hidden;
      continue;
    }

    bool opens_group = record->kind == PSD_DIVIDER;
    PsdRecord *source = opens_group ? record->partner : record;
    if (!source)
      continue;
    source->is_shown = !source->is_hidden && !hidden_groups;
    if (!add_layer(psd, source, nesting))
      return false;
    if (opens_group) {
      nesting++;
      hidden_groups += source->is_hidden;
    }
  }
  return true;
}

/* Only for a box that art_expect has passed. */
static Rectangle rectangle_of(PsdBox box) {
  return (Rectangle){(int)box.left, (int)box.top, (int)box.width, (int)box.height};
}

static bool has_values(const PsdMask *mask) {
  return mask->is_used && mask->box.width && mask->box.height && psd_has_data(mask->channel);
}

static bool is_needed(const Psd *psd, const PsdRecord *record) {
  return record->is_shown || psd->file->request->wants_layers;
}

static void describe(const Layer *layer, const char *part, char where[PSD_WHERE_SIZE]) {
  snprintf(where, PSD_WHERE_SIZE, "%sthe layer \"%s\"", part, layer->name);
}

static bool expect_box(const Psd *psd, PsdBox box, int channel_count, const char *where) {
  ArtFile *file = psd->file;
  if (box.width < 0 || box.height < 0)
    return art_damaged(file, "%s is %lld x %lld", where, (long long)box.width,
                       (long long)box.height);
  return art_expect(file, box.width, box.height, (size_t)(channel_count * psd->bits / 8));
}

/* Counts the layer against the limits. */
static bool expect_layer(const Psd *psd, const PsdRecord *record, const Layer *layer) {
  char where[PSD_WHERE_SIZE];
  describe(layer, "", where);
  if (psd_has_pixels(record) && !expect_box(psd, record->box, MAX(psd->colour_count + 1, 4), where))
    return false;

  describe(layer, "the mask of ", where);
  if (has_values(&record->mask) && !expect_box(psd, record->mask.box, 1, where))
    return false;
  if (has_values(&record->real_mask) && !expect_box(psd, record->real_mask.box, 1, where))
    return false;
  return true;
}

static void fill_solid(const PsdPixels *pixels, const double colour[3]) {
  for (int c = 0; c < 3; c++) {
    unsigned code = nearest_code(colour[c], pixels->bitmap->depth);
    for (size_t i = 0; i < bitmap_area(pixels->bitmap); i++)
      psd_set_sample(pixels->colours[c], i, code);
  }
}

static bool unpack_pixels(const Psd *psd, const PsdRecord *record, Layer *layer, Batch *batch) {
  Rectangle place = rectangle_of(record->box);
  Rectangle wanted = rectangle_overlap(place, art_canvas(psd->file));
  if (rectangle_is_empty(wanted))
    return true;

  char where[PSD_WHERE_SIZE];
  describe(layer, "", where);
  PsdChannels channel = {record->colours[0], place, 1, where};
  if (!record->is_solid && !psd_check_channels(psd, &channel))
    return false;

  if (!art_make_pixels(psd->file, layer, wanted, psd->depth))
    return false;
  if (!array_push(&batch->pixels, (PsdPixels){0}))
    return fail_memory(psd->file->error);
  PsdPixels *pixels = &batch->pixels.items[batch->pixels.count - 1];
  if (!psd_prepare_pixels(psd, &layer->pixels, pixels))
    return false;
  batch->area += rectangle_area(wanted);

  if (record->is_solid) {
    fill_solid(pixels, record->solid_colour);
    return true;
  }

  for (int c = 0; c < psd->colour_count; c++) {
    channel.data = record->colours[c];
    if (!psd_unpack_channels(psd, &channel, wanted, &pixels->colours[c]))
      return false;
  }
  if (!psd_has_data(record->alpha))
    return true;
  channel.data = record->alpha;
  return psd_unpack_channels(psd, &channel, wanted, &pixels->alpha);
}

static uint8_t with_density(const PsdMask *source, int value) {
  /* A rendered mask may have its density in it already. This is right either way, but at edges. */
  if (source->is_rendered)
    return (uint8_t)MAX(value, UINT8_MAX - source->density);
  int hidden = ((UINT8_MAX - value) * source->density + UINT8_MAX / 2) / UINT8_MAX;
  return (uint8_t)(UINT8_MAX - hidden);
}

/* The caller frees the values, even after a failure. */
static bool unpack_mask(const Psd *psd, const PsdMask *source, const char *where, LayerMask *mask) {
  if (!source->is_used)
    return true;
  *mask = (LayerMask){true, .outside = with_density(source, source->outside)};
  if (!has_values(source))
    return true;

  PsdChannels channel = {source->channel, rectangle_of(source->box), 1, where};
  Rectangle wanted = rectangle_overlap(channel.place, art_canvas(psd->file));
  size_t area = rectangle_area(wanted);
  if (!area)
    return true;
  if (!psd_check_channels(psd, &channel))
    return false;

  mask->values = calloc(area, 1);
  if (!mask->values)
    return fail_memory(psd->file->error);
  mask->place = wanted;
  if (!psd_unpack_channels(psd, &channel, wanted, &(PsdPlane){mask->values, 8, 0, 1}))
    return false;
  for (size_t i = 0; i < area; i++)
    mask->values[i] = with_density(source, mask->values[i]);
  return true;
}

/* Takes the lesser of the two and not their product, since a rendered mask may have the painted one
 * in it already. */
static bool join_masks(const Psd *psd, LayerMask *mask, const LayerMask *other) {
  Rectangle place = rectangle_union(mask->place, other->place);
  uint8_t *values = malloc(rectangle_area(place) + 1);
  if (!values)
    return fail_memory(psd->file->error);
  for (int y = place.top; y < place.top + place.height; y++) {
    for (int x = place.left; x < place.left + place.width; x++) {
      int first = layer_mask_at(mask, x, y);
      int second = layer_mask_at(other, x, y);
      values[rectangle_index(place, x, y)] = (uint8_t)MIN(first, second);
    }
  }

  free(mask->values);
  *mask = (LayerMask){true, place, values, MIN(mask->outside, other->outside)};
  return true;
}

static bool unpack_masks(const Psd *psd, const PsdRecord *record, Layer *layer) {
  char where[PSD_WHERE_SIZE];
  describe(layer, "the mask of ", where);
  if (!record->mask.is_used)
    return unpack_mask(psd, &record->real_mask, where, &layer->mask);
  if (!unpack_mask(psd, &record->mask, where, &layer->mask))
    return false;

  LayerMask real = {0};
  bool ok = unpack_mask(psd, &record->real_mask, where, &real);
  if (ok && real.is_present)
    ok = join_masks(psd, &layer->mask, &real);
  free(real.values);
  return ok;
}

static void empty_batch(Batch *batch) {
  ARRAY_EACH (pixels, &batch->pixels)
    psd_release_pixels(pixels);
  batch->pixels.count = 0;
  batch->area = 0;
}

/* Converts and keeps the layers before `end`. */
static bool finish_batch(const Psd *psd, Batch *batch, size_t end) {
  if (!psd_convert_pixels(psd, batch->pixels.items, batch->pixels.count))
    return false;
  empty_batch(batch);

  for (; batch->first_layer < end; batch->first_layer++) {
    if (!art_keep_layer(psd->file, &psd->file->artwork->layers.items[batch->first_layer]))
      return false;
  }
  return true;
}

static bool unpack_each(const Psd *psd, Batch *batch) {
  for (size_t i = 0; i < psd->sources.count; i++) {
    const PsdRecord *record = psd->sources.items[i];
    Layer *layer = &psd->file->artwork->layers.items[i];
    if (!is_needed(psd, record))
      continue;
    if (psd_has_pixels(record) && !unpack_pixels(psd, record, layer, batch))
      return false;
    if (!unpack_masks(psd, record, layer))
      return false;

    batch->area += rectangle_area(layer->mask.place);
    bool should_wait = psd->mode == PSD_CMYK && batch->area < BATCH_PIXELS;
    if (!should_wait && !finish_batch(psd, batch, i + 1))
      return false;
  }
  return finish_batch(psd, batch, psd->sources.count);
}

bool psd_unpack_layers(Psd *psd) {
  const Artwork *artwork = psd->file->artwork;
  assert(psd->sources.count == artwork->layers.count);
  for (size_t i = 0; i < psd->sources.count; i++) {
    const PsdRecord *record = psd->sources.items[i];
    if (is_needed(psd, record) && !expect_layer(psd, record, &artwork->layers.items[i]))
      return false;
  }

  Batch batch = {0};
  bool ok = unpack_each(psd, &batch);
  empty_batch(&batch);
  free(batch.pixels.items);
  return ok;
}
