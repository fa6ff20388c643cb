/* Finds the lines, then the areas of plain paint, and then grows those over all the rest. */
#include "form/parts/regions.h"

#include "base/parallel.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum {
  SIZE_PER_LINE_RADIUS = 40, /* what is wider than twice this is dark paint */
  LEAST_LINE_RADIUS = 1,
  LINE_DARKER_PERCENT = 21, /* than both its sides */
  LINE_DARKER_CODES = 10,
  RADII_PER_TIP = 3, /* the length of the longest tip of a dark shape */

  SAME_PAINT = 8,       /* codes between neighbours, which allows for a gradient or a JPEG */
  SIZE_PER_BLEND = 400, /* the width of the blend between two paints, in enlarged art */
  LARGEST_CRISP = 160,  /* pixel art has no blends, and is no larger */
  SIZE_PER_SPECK = 70,  /* an area with a shorter side than this is grain */
  SMALLEST_AREA = 4,

  MOST_AREAS = 600,         /* more is a photograph or a pattern */
  LEAST_PLAIN_PERCENT = 35, /* and so is less */
};

typedef struct {
  const Piece *piece;
  Regions *regions;
  int line_radius;
  int blend_width;
  Plane closed, lightest, links;
} Finder;

static inline bool is_same_paint(Rgba a, Rgba b) {
  return !memcmp(&a, &b, 3) || rgba_distance(a, b) <= SAME_PAINT;
}

static bool has_one_colour(const Piece *piece) {
  const Rgba *first = NULL;
  for (size_t i = 0; i < plane_area(&piece->coverage); i++) {
    if (piece->coverage.values[i] < 255)
      continue;
    if (!first)
      first = &piece->colours[i];
    if (!is_same_paint(*first, piece->colours[i]))
      return false;
  }
  return true;
}

static bool is_crisp(const Piece *piece) {
  if (piece_size(piece) > LARGEST_CRISP)
    return false;
  for (size_t i = 0; i < plane_area(&piece->coverage); i++) {
    if (piece->coverage.values[i] % 255)
      return false;
  }
  return true;
}

/* One side of an outline is outside, so that counts as light; but some paint near by must be too.
 */
static void take_greys(void *context, int first_row, int end_row) {
  const Finder *finder = context;
  const Piece *piece = finder->piece;
  size_t width = (size_t)piece->place.width;
  for (size_t i = (size_t)first_row * width; i < (size_t)end_row * width; i++) {
    uint8_t grey = (uint8_t)rgba_grey(piece->colours[i]);
    finder->closed.values[i] = piece_holds(piece, i) ? grey : 255;
    finder->lightest.values[i] = piece_holds(piece, i) ? grey : 0;
  }
}

static void spread_greys(void *context, int which) {
  Finder *finder = context;
  if (which == 0) {
    plane_dilate(&finder->closed, finder->line_radius);
    plane_erode(&finder->closed, finder->line_radius);
  } else {
    plane_dilate(&finder->lightest, 2 * finder->line_radius);
  }
}

static void mark_ink(void *context, int first_row, int end_row) {
  const Finder *finder = context;
  const Piece *piece = finder->piece;
  size_t width = (size_t)piece->place.width;
  for (size_t i = (size_t)first_row * width; i < (size_t)end_row * width; i++) {
    int around = MIN(finder->closed.values[i], finder->lightest.values[i]);
    int darker = around - rgba_grey(piece->colours[i]);
    bool is_darker = darker >= LINE_DARKER_CODES && 100 * darker >= LINE_DARKER_PERCENT * around;
    finder->regions->ink.values[i] = piece_holds(piece, i) && is_darker;
  }
}

static bool find_ink(Finder *finder, Error *error) {
  Rectangle place = finder->piece->place;
  if (!plane_make(&finder->closed, place.width, place.height, error))
    return false;
  if (!plane_make(&finder->lightest, place.width, place.height, error))
    return false;
  if (!plane_make(&finder->regions->ink, place.width, place.height, error))
    return false;

  parallel_rows(place.width, place.height, take_greys, finder);
  parallel_pair(rectangle_area(place), spread_greys, finder);
  parallel_rows(place.width, place.height, mark_ink, finder);
  return true;
}

static inline bool matches(const Piece *piece, size_t pixel, size_t other) {
  return !piece_holds(piece, other) || is_same_paint(piece->colours[pixel], piece->colours[other]);
}

static inline bool is_plain(const Finder *finder, int x, int y, size_t i) {
  const Piece *piece = finder->piece;
  if (!piece_holds(piece, i) || finder->regions->ink.values[i])
    return false;

  size_t width = (size_t)piece->place.width;
  int reach = finder->blend_width;
  return matches(piece, i, i - (size_t)MIN(reach, x)) &&
         matches(piece, i, i + (size_t)MIN(reach, piece->place.width - 1 - x)) &&
         matches(piece, i, i - (size_t)MIN(reach, y) * width) &&
         matches(piece, i, i + (size_t)MIN(reach, piece->place.height - 1 - y) * width);
}

static void link_plain_paint(void *context, int first_row, int end_row) {
  const Finder *finder = context;
  const Rgba *colours = finder->piece->colours;
  int width = finder->links.width;
  for (int y = first_row; y < end_row; y++) {
    for (int x = 0; x < width; x++) {
      size_t i = (size_t)y * (size_t)width + (size_t)x;
      if (!is_plain(finder, x, y, i))
        continue;
      int flags = IN_AREA;
      if (is_same_paint(colours[i], colours[i - 1]))
        flags |= LINKED_TO_LEFT;
      if (is_same_paint(colours[i], colours[i - (size_t)width]))
        flags |= LINKED_TO_ABOVE;
      finder->links.values[i] = (uint8_t)flags;
    }
  }
}

/* Numbers the areas that are large enough anew. Returns how many pixels they hold. */
static size_t drop_specks(Components *areas, size_t smallest, uint32_t *new_numbers) {
  size_t kept = 1;
  size_t plain = 0;
  for (size_t i = 1; i < areas->items.count; i++) {
    Component area = areas->items.items[i];
    if (area.area < smallest)
      continue;
    new_numbers[i] = (uint32_t)kept;
    areas->items.items[kept++] = area;
    plain += area.area;
  }
  areas->items.count = kept;
  return plain;
}

static bool renumber_and_colour(Regions *regions, const Piece *piece, const uint32_t *new_numbers) {
  size_t count = regions->areas.items.count;
  regions->colours = calloc(count, sizeof *regions->colours);
  size_t *seen = calloc(count, sizeof *seen);
  bool ok = regions->colours && seen;
  for (size_t i = 0; ok && i < plane_area(&piece->coverage); i++) {
    uint32_t number = new_numbers[regions->areas.numbers[i]];
    regions->areas.numbers[i] = number;
    /* The middle pixel stands for a gradient better than the first. */
    if (number && seen[number]++ == regions->areas.items.items[number].area / 2)
      regions->colours[number] = piece->colours[i];
  }
  free(seen);
  return ok;
}

static bool find_areas(Finder *finder, Error *error) {
  const Piece *piece = finder->piece;
  Regions *regions = finder->regions;
  if (!plane_make(&finder->links, piece->place.width, piece->place.height, error))
    return false;
  parallel_rows(piece->place.width, piece->place.height, link_plain_paint, finder);
  if (!components_find(&regions->areas, &finder->links, error))
    return false;

  uint32_t *new_numbers = calloc(regions->areas.items.count, sizeof *new_numbers);
  if (!new_numbers)
    return fail_memory(error);
  size_t smallest = MAX(piece->area / ((size_t)SIZE_PER_SPECK * SIZE_PER_SPECK), SMALLEST_AREA);
  size_t plain = drop_specks(&regions->areas, smallest, new_numbers);
  regions->is_blank =
      regions->areas.items.count > MOST_AREAS || 100 * plain < LEAST_PLAIN_PERCENT * piece->area;
  bool ok = regions->is_blank || renumber_and_colour(regions, piece, new_numbers);
  free(new_numbers);
  if (!ok)
    return fail_memory(error);
  return true;
}

typedef ARRAY(uint32_t) Queue;

/* The pixels of areas that have a neighbour inside with none. */
static bool find_borders(const Regions *regions, const Piece *piece, Queue *queue) {
  const uint32_t *numbers = regions->areas.numbers;
  uint32_t width = (uint32_t)piece->place.width;
  uint32_t end = (uint32_t)plane_area(&piece->coverage) - width;
  for (uint32_t i = width; i < end; i++) {
    if (!numbers[i] ||
        (numbers[i - 1] && numbers[i + 1] && numbers[i - width] && numbers[i + width]))
      continue;
    if (!array_push(queue, i))
      return false;
  }
  return true;
}

/* The tip of a dark shape is narrow too, but it is no line. An area takes back what has its colour.
 */
static bool reclaim_tips(const Finder *finder, Queue *queue) {
  const Piece *piece = finder->piece;
  Regions *regions = finder->regions;
  uint32_t *numbers = regions->areas.numbers;
  int width = piece->place.width;
  const int steps[] = {-width, -1, 1, width};
  size_t next = 0;
  for (int round = 0; round < RADII_PER_TIP * finder->line_radius; round++) {
    for (size_t end = queue->count; next < end; next++) {
      uint32_t from = queue->items[next];
      for (size_t k = 0; k < COUNT_OF(steps); k++) {
        uint32_t to = from + (uint32_t)steps[k];
        if (numbers[to] || !piece_holds(piece, to) ||
            !is_same_paint(piece->colours[to], regions->colours[numbers[from]]))
          continue;
        numbers[to] = numbers[from];
        regions->ink.values[to] = 0;
        if (!array_push(queue, to))
          return false;
      }
    }
  }
  return true;
}

static bool grow_areas(Regions *regions, const Piece *piece, Error *error) {
  Plane states;
  if (!plane_make(&states, piece->place.width, piece->place.height, error))
    return false;
  uint32_t *numbers = regions->areas.numbers;
  size_t count = plane_area(&states);
  for (size_t i = 0; i < count; i++) {
    int unless_plain = piece_holds(piece, i) ? NEAREST_OPEN : NEAREST_BLOCKED;
    states.values[i] = (uint8_t)(numbers[i] ? NEAREST_SOURCE : unless_plain);
  }

  regions->to_paint = nearest_spread(&states, NULL, FURTHEST_REACH, error);
  for (size_t i = 0; regions->to_paint && i < count; i++) {
    if (states.values[i] == NEAREST_REACHED)
      numbers[i] = numbers[regions_paint_near(regions, (uint32_t)i)];
    else if (states.values[i] == NEAREST_OPEN)
      numbers[i] = 1;
  }
  free(states.values);
  return regions->to_paint != NULL;
}

static bool share_out_the_rest(const Finder *finder, Error *error) {
  Queue queue = {0};
  bool ok = find_borders(finder->regions, finder->piece, &queue);
  if (ok)
    ok = reclaim_tips(finder, &queue);
  free(queue.items);
  if (!ok)
    return fail_memory(error);
  return grow_areas(finder->regions, finder->piece, error);
}

bool regions_find(Regions *regions, const Piece *piece, Error *error) {
  *regions = (Regions){.is_blank = has_one_colour(piece)};
  if (regions->is_blank)
    return true;

  float size = piece_size(piece);
  Finder finder = {piece, regions};
  finder.line_radius = MAX((int)lroundf(size / SIZE_PER_LINE_RADIUS), LEAST_LINE_RADIUS);
  finder.blend_width = is_crisp(piece) ? 0 : MAX((int)(size / SIZE_PER_BLEND), 1);
  bool ok = find_ink(&finder, error);
  free(finder.closed.values);
  free(finder.lightest.values);
  if (ok)
    ok = find_areas(&finder, error);
  free(finder.links.values);

  if (ok && !regions->is_blank)
    ok = share_out_the_rest(&finder, error);
  return ok;
}

void regions_free(Regions *regions) {
  components_free(&regions->areas);
  free(regions->colours);
  free(regions->to_paint);
  free(regions->ink.values);
  *regions = (Regions){0};
}
