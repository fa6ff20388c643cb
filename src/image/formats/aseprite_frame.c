/* Lists the layers of one Aseprite frame from back to front. A cel's z-index moves its layer by
 * that many places, for that frame alone. */
#include "image/formats/aseprite.h"

#include "base/limits.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* One layer in this frame. */
typedef struct {
  const AseLayer *source;
  const AseCel *cel; /* may be NULL */
  int z_index;
  int place; /* where the z-index takes it */
  int nesting;
} Entry;

static int compare_entries(const void *first, const void *second) {
  const Entry *a = first;
  const Entry *b = second;
  if (a->place != b->place)
    return a->place < b->place ? -1 : 1;
  if (a->z_index != b->z_index)
    return a->z_index - b->z_index;
  return (a->source > b->source) - (a->source < b->source);
}

/* The background stays at the very back, whatever the z-index of the others. */
static void set_place(Entry *entry, int position) {
  bool is_backmost = entry->source->is_background && position == 0;
  entry->place = is_backmost ? INT_MIN : position + entry->z_index;
}

/* A moved layer joins the group that it lands in, but keeps its own depth where it can. */
static void fit_nesting(Entry *entries, size_t count) {
  int shallowest = 0;
  for (size_t i = count; i-- > 0;) {
    if (entries[i].z_index)
      entries[i].nesting = MAX(entries[i].nesting, shallowest);
    shallowest = entries[i].nesting;
  }

  int deepest = 0;
  for (size_t i = 0; i < count; i++) {
    const AseLayer *source = entries[i].source;
    if (entries[i].z_index)
      entries[i].nesting = MIN(entries[i].nesting, deepest);
    if (source->is_shown)
      deepest = entries[i].nesting + source->listed.is_group;
    else
      deepest = MIN(deepest, entries[i].nesting);
  }
}

/* Where groups are mere folders, a layer moves through them, and each counts as a place. */
static void order_through_groups(Entry *entries, size_t count) {
  bool shows_level[LIMIT_ART_NESTING + 2] = {true};
  for (size_t i = 0; i < count; i++) {
    Entry *entry = &entries[i];
    shows_level[entry->nesting + 1] = entry->source->is_shown;
    /* A hidden group keeps together, so that nothing lands in it and is hidden too. */
    if (shows_level[entry->nesting])
      set_place(entry, (int)i);
    else
      entry->place = entries[i - 1].place;
  }
  qsort(entries, count, sizeof *entries, compare_entries);
  fit_nesting(entries, count);
}

static int z_index_of(const Entry *entry) {
  bool can_move = entry->cel && entry->source->is_shown && !entry->source->is_background;
  return can_move ? entry->cel->z_index : 0;
}

/* Where groups are merged by themselves, a layer moves only among the others of its group. */
static void order_within_groups(Entry *entries, size_t count, int nesting) {
  int position = 0;
  for (size_t i = 0; i < count; i++) {
    /* What a group holds goes with it for now, and is ordered afterwards. */
    bool is_deeper = entries[i].nesting > nesting;
    entries[i].z_index = is_deeper ? 0 : z_index_of(&entries[i]);
    if (is_deeper)
      entries[i].place = entries[i - 1].place;
    else
      set_place(&entries[i], position++);
  }
  qsort(entries, count, sizeof *entries, compare_entries);

  for (size_t i = 0; i < count;) {
    size_t first = ++i;
    while (i < count && entries[i].nesting > nesting)
      i++;
    if (i > first)
      order_within_groups(entries + first, i - first, nesting + 1);
  }
}

static bool add_layer(ArtFile *file, const Entry *entry) {
  const AseLayer *source = entry->source;
  const Layer *listed = &source->listed;
  Layer *layer = art_add_layer(file, listed->name, strlen(listed->name), entry->nesting);
  if (!layer)
    return false;

  layer->is_group = listed->is_group;
  layer->is_hidden = listed->is_hidden;
  layer->blend = listed->blend;
  memcpy(layer->unapplied, listed->unapplied, sizeof layer->unapplied);
  int cel_opacity = entry->cel ? entry->cel->opacity : 255;
  layer->opacity = (float)ase_multiply(source->opacity, cel_opacity) / 255;

  bool is_needed = source->is_shown || file->request->wants_layers;
  if (!source->has_pixels || !is_needed)
    return true;
  return ase_paint_layer(file, source, entry->cel, layer);
}

bool ase_list_layers(ArtFile *file, int frame) {
  const Sprite *sprite = file->state;
  size_t count = sprite->layers.count;
  Entry *entries = calloc(count + 1, sizeof *entries);
  if (!entries)
    return fail_memory(file->error);

  bool has_moves = false;
  for (size_t i = 0; i < count; i++) {
    const AseLayer *source = &sprite->layers.items[i];
    entries[i] = (Entry){source, ase_find_cel(sprite, frame, (int)i)};
    entries[i].nesting = source->listed.nesting;
    entries[i].z_index = z_index_of(&entries[i]);
    has_moves |= entries[i].z_index != 0;
  }
  if (has_moves && sprite->isolates_groups)
    order_within_groups(entries, count, 0);
  else if (has_moves)
    order_through_groups(entries, count);

  bool ok = true;
  for (size_t i = 0; ok && i < count; i++)
    ok = add_layer(file, &entries[i]);
  free(entries);
  return ok;
}
