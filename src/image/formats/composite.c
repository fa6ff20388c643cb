/* Works a row at a time, so its memory is a few rows for each level of nesting. A layer costs only
 * its own rectangle. */
#include "image/formats/composite.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* What is known of each layer before any row. */
typedef struct {
  size_t end;       /* past it and all that it holds */
  size_t stack_end; /* past the layers that are clipped to it too */
  Rectangle bounds; /* of all that it can change */
} Extent;

typedef struct {
  const Layer *layers;
  Extent *extents;
  int width;
  int y;
  Paint *free_row; /* the rows from here on are spare; each is indexed by x */
} Compositor;

/* The columns of one row. */
typedef struct {
  int left, width;
} Run;

/* One for a base, and one for a layer that is clipped to it. */
enum { ROWS_PER_LEVEL = 2 };

static Paint *take_row(Compositor *compositor) {
  Paint *row = compositor->free_row;
  compositor->free_row += compositor->width;
  return row;
}

static void give_row_back(Compositor *compositor) {
  compositor->free_row -= compositor->width;
}

static Run run_within(const Compositor *compositor, size_t index, Run within) {
  Rectangle row = {within.left, compositor->y, within.width, 1};
  Rectangle overlap = rectangle_overlap(compositor->extents[index].bounds, row);
  return (Run){overlap.left, overlap.width};
}

static void read_pixels(const Layer *layer, int y, Run run, Paint *row) {
  Rectangle there = rectangle_overlap(layer->place, (Rectangle){run.left, y, run.width, 1});
  if (rectangle_is_empty(there))
    return;

  int depth = layer->pixels.depth;
  float largest = (float)largest_code(depth);
  size_t sample = 4 * rectangle_index(layer->place, there.left, y);
  for (int x = there.left; x < there.left + there.width; x++) {
    for (int c = 0; c < 3; c++)
      row[x].rgb[c] = (float)rgba_sample(layer->pixels.pixels, depth, sample++) / largest;
    row[x].alpha = (float)rgba_sample(layer->pixels.pixels, depth, sample++) / largest;
  }
}

static float strength_at(const Layer *layer, int x, int y) {
  return layer->opacity * ((float)layer_mask_at(&layer->mask, x, y) / 255);
}

static void lay_range(Compositor *compositor, size_t first, size_t end, Run run, Paint *beneath);

/* The layer by itself on nothing, with its mask and opacity. */
static void paint_alone(Compositor *compositor, size_t index, Run run, Paint *row) {
  const Layer *layer = &compositor->layers[index];
  memset(row + run.left, 0, (size_t)run.width * sizeof *row);
  if (layer->is_group)
    lay_range(compositor, index + 1, compositor->extents[index].end, run, row);
  else
    read_pixels(layer, compositor->y, run, row);

  if (layer->opacity >= 1 && !layer->mask.is_present)
    return;
  for (int x = run.left; x < run.left + run.width; x++)
    row[x].alpha *= strength_at(layer, x, compositor->y);
}

static Paint paint_between(Paint from, Paint to, float part) {
  float of_from = (1 - part) * from.alpha;
  float of_to = part * to.alpha;
  Paint result = {.alpha = of_from + of_to};
  for (int c = 0; c < 3 && result.alpha > 0; c++)
    result.rgb[c] = (of_from * from.rgb[c] + of_to * to.rgb[c]) / result.alpha;
  return result;
}

/* The group's mask and opacity fade between what was there and what its layers make of it. */
static void pass_through(Compositor *compositor, size_t index, Run run, Paint *beneath) {
  const Layer *group = &compositor->layers[index];
  size_t end = compositor->extents[index].end;
  if (group->opacity >= 1 && !group->mask.is_present) {
    lay_range(compositor, index + 1, end, run, beneath);
    return;
  }

  Paint *changed = take_row(compositor);
  memcpy(changed + run.left, beneath + run.left, (size_t)run.width * sizeof *changed);
  lay_range(compositor, index + 1, end, run, changed);
  for (int x = run.left; x < run.left + run.width; x++)
    beneath[x] = paint_between(beneath[x], changed[x], strength_at(group, x, compositor->y));
  give_row_back(compositor);
}

static void lay_clipped(Compositor *compositor, size_t index, Run within, Paint *base) {
  const Layer *layer = &compositor->layers[index];
  Run run = run_within(compositor, index, within);
  if (layer->is_hidden || !run.width)
    return;

  Paint *row = take_row(compositor);
  paint_alone(compositor, index, run, row);
  blend_row(base + run.left, row + run.left, run.width, layer->blend, true);
  give_row_back(compositor);
}

static bool has_clipped_layer(const Compositor *compositor, const Extent *base) {
  for (size_t i = base->end; i < base->stack_end; i = compositor->extents[i].end) {
    if (!compositor->layers[i].is_hidden)
      return true;
  }
  return false;
}

/* A base and the layers that are clipped to it meet what is beneath as one, in the base's mode. */
static void lay_stack(Compositor *compositor, size_t index, Run within, Paint *beneath) {
  const Layer *layer = &compositor->layers[index];
  const Extent *extent = &compositor->extents[index];
  Run run = run_within(compositor, index, within);
  if (layer->is_hidden || !run.width)
    return;
  if (layer->is_group && layer->blend == BLEND_PASS_THROUGH &&
      !has_clipped_layer(compositor, extent)) {
    pass_through(compositor, index, run, beneath);
    return;
  }

  Paint *row = take_row(compositor);
  paint_alone(compositor, index, run, row);
  for (size_t i = extent->end; i < extent->stack_end; i = compositor->extents[i].end)
    lay_clipped(compositor, i, run, row);
  blend_row(beneath + run.left, row + run.left, run.width, layer->blend, false);
  give_row_back(compositor);
}

static void lay_range(Compositor *compositor, size_t first, size_t end, Run run, Paint *beneath) {
  for (size_t i = first; i < end; i = compositor->extents[i].stack_end)
    lay_stack(compositor, i, run, beneath);
}

/* From the top down, so that what a layer holds, and what is clipped to it, is known. */
static void measure(const Layer *layers, size_t count, Rectangle canvas, Extent *extents) {
  for (size_t i = count; i-- > 0;) {
    Extent *extent = &extents[i];
    extent->bounds = blend_is_unbounded(layers[i].blend) ? canvas : layers[i].place;
    extent->end = i + 1;
    while (extent->end < count && layers[extent->end].nesting > layers[i].nesting) {
      assert(layers[i].is_group);
      extent->bounds = rectangle_union(extent->bounds, extents[extent->end].bounds);
      extent->end = extents[extent->end].end;
    }

    size_t next = extent->end;
    bool is_base =
        next < count && layers[next].nesting == layers[i].nesting && layers[next].is_clipped;
    extent->stack_end = is_base ? extents[next].stack_end : next;
  }
}

static void store_row(const Paint *row, int y, Bitmap *picture) {
  void *pixels = bitmap_address(picture, 0, y);
  int depth = picture->depth;
  for (int x = 0; x < picture->width; x++) {
    unsigned alpha = nearest_code(row[x].alpha, depth);
    for (int c = 0; c < 3; c++)
      rgba_set_sample(pixels, depth, 4 * (size_t)x + c,
                      alpha ? nearest_code(row[x].rgb[c], depth) : 0);
    rgba_set_sample(pixels, depth, 4 * (size_t)x + 3, alpha);
  }
}

bool layers_composite(const Layer *layers, size_t count, Bitmap *picture, Error *error) {
  int levels = 1;
  for (size_t i = 0; i < count; i++)
    levels = MAX(levels, layers[i].nesting + 1);
  size_t width = (size_t)picture->width;
  Paint *rows = malloc((1 + ROWS_PER_LEVEL * (size_t)levels) * width * sizeof *rows);
  Extent *extents = calloc(count + 1, sizeof *extents);

  bool ok = rows && extents;
  if (ok) {
    measure(layers, count, (Rectangle){0, 0, picture->width, picture->height}, extents);
    for (int y = 0; y < picture->height; y++) {
      Compositor compositor = {layers, extents, picture->width, y, rows + width};
      memset(rows, 0, width * sizeof *rows);
      lay_range(&compositor, 0, count, (Run){0, picture->width}, rows);
      store_row(rows, y, picture);
    }
  }

  free(rows);
  free(extents);
  if (!ok)
    return fail_memory(error);
  return true;
}
