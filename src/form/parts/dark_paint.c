/* A line is a connected mark that is much longer than it is wide, and is not the narrow end of
 * something wide. */
#include "form/parts/dark_paint.h"

#include "form/parts/ink.h"
#include "form/parts/outline.h"
#include "image/raster/components.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
  FAINT_INK = 48,    /* joins the pieces of a thin line, which fades in and out */
  SHORTEST_LINE = 5, /* in pixels */
  SAME_GREY = 8,     /* paint this close to a mark's grey continues it */
  TIP_PER_BASE = 8,  /* the longest tip, against its base: an angle of 7 degrees */
  TIP_PER_RADIUS = 16,
  FAINT_SHARE = 3, /* a line is solid ink for one part in so many of its length */
};

/* Of a mark's diagonal against its width. A disc has 1.4, and a narrow eye 3. */
static const double least_elongation = 3.5;

/* Depths are chamfer distances, with these steps. */
enum { STRAIGHT = 3, DIAGONAL = 4, FAR = 1 << 30 };

/* What is known of a pixel. */
enum { UNMARKED, PAINT, MARKED = 255 };

typedef struct {
  int area, solid_area;
  int edge;  /* sides of its pixels that face something else */
  int base;  /* those that face paint as dark as itself */
  int depth; /* the greatest */
  int64_t grey_sum;
  bool is_at_outline;
} Mark;

typedef struct {
  Plane *ink;
  const Plane *coverage;
  const Bitmap *art;
  int radius; /* of the widest line */
  Plane states, scratch;
  int *depths; /* with a frame of one pixel */
  Components areas;
  Mark *marks; /* one for each of those */
} Sorting;

static const int steps[][2] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};

static void mark_ink(Sorting *sorting) {
  for (size_t i = 0; i < plane_area(sorting->ink); i++) {
    int ink = sorting->ink->values[i];
    if (ink < FAINT_INK || sorting->coverage->values[i] < HALF_COVERED)
      continue;
    if (ink >= HALF_COVERED || ink > ink_of_grey(rgba_grey(bitmap_pixel(sorting->art, i))))
      sorting->states.values[i] = MARKED;
  }
}

static int *depth_at(const Sorting *sorting, int x, int y) {
  return sorting->depths + (ptrdiff_t)(y + 1) * (sorting->ink->width + 2) + x + 1;
}

/* Each depth becomes the least that a path from any other pixel gives it. */
static void spread_depths(Sorting *sorting) {
  int width = sorting->ink->width;
  int height = sorting->ink->height;
  for (int way = 1; way >= -1; way -= 2) {
    for (int y = way > 0 ? 0 : height - 1; y >= 0 && y < height; y += way) {
      int *row = depth_at(sorting, 0, y);
      const int *last = depth_at(sorting, 0, y - way);
      for (int x = way > 0 ? 0 : width - 1; x >= 0 && x < width; x += way) {
        if (!row[x])
          continue;
        int straight = MIN(row[x - way], last[x]) + STRAIGHT;
        int diagonal = MIN(last[x - 1], last[x + 1]) + DIAGONAL;
        row[x] = MIN(row[x], MIN(straight, diagonal));
      }
    }
  }
}

static bool is_marked(const Sorting *sorting, int x, int y) {
  return plane_at(&sorting->states, x, y) == MARKED;
}

/* Marks that meet only at a corner are one, so a pixel beside that corner joins them. */
static bool find_areas(Sorting *sorting, Error *error) {
  for (int y = 0; y < sorting->ink->height; y++) {
    uint8_t *row = plane_row(&sorting->scratch, y);
    for (int x = 0; x < sorting->ink->width; x++) {
      bool is_here = is_marked(sorting, x, y);
      bool joins = is_marked(sorting, x, y - 1) &&
                   (is_marked(sorting, x - 1, y) || is_marked(sorting, x + 1, y));
      row[x] = is_here || joins ? 255 : 0;
      *depth_at(sorting, x, y) = is_here ? FAR : 0;
    }
  }
  spread_depths(sorting);
  links_of_coverage(&sorting->scratch);
  components_free(&sorting->areas);
  return components_find(&sorting->areas, &sorting->scratch, error);
}

static Mark *mark_at(const Sorting *sorting, int x, int y) {
  return &sorting->marks[sorting->areas.numbers[(size_t)y * sorting->ink->stride + (size_t)x]];
}

static void for_marked_pixels(Sorting *sorting, void (*visit)(Sorting *sorting, int x, int y)) {
  for (int y = 0; y < sorting->ink->height; y++) {
    const uint8_t *row = plane_row(&sorting->states, y);
    for (int x = 0; x < sorting->ink->width; x++) {
      if (row[x] == MARKED)
        visit(sorting, x, y);
    }
  }
}

static void measure_body(Sorting *sorting, int x, int y) {
  Mark *mark = mark_at(sorting, x, y);
  mark->area++;
  mark->solid_area += plane_at(sorting->ink, x, y) >= HALF_COVERED;
  mark->grey_sum += bitmap_grey_at(sorting->art, x, y);
  mark->depth = MAX(mark->depth, *depth_at(sorting, x, y));
}

static void measure_edge(Sorting *sorting, int x, int y) {
  Mark *mark = mark_at(sorting, x, y);
  for (size_t k = 0; k < COUNT_OF(steps); k++) {
    int next_x = x + steps[k][0];
    int next_y = y + steps[k][1];
    if (is_marked(sorting, next_x, next_y))
      continue;
    mark->edge++;
    if (!is_inside(sorting->coverage, next_x, next_y))
      mark->is_at_outline = true;
    else if (bitmap_grey_at(sorting->art, next_x, next_y) <=
             mark->grey_sum / mark->area + SAME_GREY)
      mark->base++;
  }
}

static bool find_marks(Sorting *sorting, Error *error) {
  if (!find_areas(sorting, error))
    return false;
  free(sorting->marks);
  sorting->marks = calloc(sorting->areas.items.count, sizeof(Mark));
  if (!sorting->marks)
    return fail_memory(error);
  for_marked_pixels(sorting, measure_body);
  for_marked_pixels(sorting, measure_edge);
  return true;
}

/* The depth at which a mark is paint. Where lines cross, they are half as deep again; and a bold
 * outline may be bolder than the picture's size suggests. */
static int depth_of_paint(const Sorting *sorting, const Mark *mark) {
  int usual = (int)((int64_t)STRAIGHT * mark->area / mark->edge);
  int widest = STRAIGHT * sorting->radius;
  return CLAMP(5 * usual / 2, 3 * widest / 2, 3 * widest);
}

static void note_if_deep(Sorting *sorting, int x, int y) {
  int *depth = depth_at(sorting, x, y);
  bool is_deep = *depth > depth_of_paint(sorting, mark_at(sorting, x, y));
  *depth = is_deep ? 0 : FAR;
}

/* The depth is now the distance from the deep pixels. A little more takes in blunt corners. */
static void unmark_if_near_deep(Sorting *sorting, int x, int y) {
  if (*depth_at(sorting, x, y) <= 3 * depth_of_paint(sorting, mark_at(sorting, x, y)) / 2)
    plane_row(&sorting->states, y)[x] = PAINT;
}

/* Leaves the lines that run into them. */
static bool unmark_wide_areas(Sorting *sorting, Error *error) {
  bool has_wide = false;
  for (size_t i = 1; i < sorting->areas.items.count; i++) {
    const Mark *mark = &sorting->marks[i];
    has_wide |= mark->area && mark->depth > depth_of_paint(sorting, mark);
  }
  if (!has_wide)
    return true;

  int *end = depth_at(sorting, sorting->ink->width, sorting->ink->height) + 1;
  for (int *depth = sorting->depths; depth < end; depth++)
    *depth = *depth ? *depth : FAR;
  for_marked_pixels(sorting, note_if_deep);
  spread_depths(sorting);
  for_marked_pixels(sorting, unmark_if_near_deep);

  memset(sorting->depths, 0, (size_t)(end - sorting->depths) * sizeof *end);
  return find_marks(sorting, error);
}

static bool is_line(const Sorting *sorting, const Mark *mark, Rectangle bounds) {
  double length = sqrt((double)bounds.width * bounds.width + (double)bounds.height * bounds.height);
  double width = fmax(2.0 * mark->depth / STRAIGHT - 1, mark->area / length);

  /* Without solid ink it digs nothing, and a thin piece of the outline is at the bottom already. */
  if (!mark->solid_area || (mark->is_at_outline && width <= SHORTEST_LINE && !mark->base))
    return true;
  if (length < SHORTEST_LINE || length < least_elongation * width)
    return false;
  if (mark->solid_area * FAINT_SHARE < length)
    return false;

  /* A loop or a branching mark has more edge than a wedge can. */
  bool is_wedge = mark->edge <= 3 * length && length <= TIP_PER_RADIUS * sorting->radius;
  return !is_wedge || length > TIP_PER_BASE * (double)mark->base;
}

/* A highlight makes an eye narrow in places, but it still fills half of a squarish box. */
static void unmark_if_blot(Sorting *sorting, int x, int y) {
  const Mark *mark = mark_at(sorting, x, y);
  Rectangle bounds = sorting->areas.items.items[mark - sorting->marks].bounds;
  bool is_squarish = MAX(bounds.width, bounds.height) <= 2 * MIN(bounds.width, bounds.height);
  bool is_filled = 2 * (size_t)mark->solid_area >= rectangle_area(bounds);
  if (is_squarish && is_filled && !mark->is_at_outline)
    plane_row(&sorting->states, y)[x] = PAINT;
}

static void unmark_if_not_line(Sorting *sorting, int x, int y) {
  const Mark *mark = mark_at(sorting, x, y);
  if (!is_line(sorting, mark, sorting->areas.items.items[mark - sorting->marks].bounds))
    plane_row(&sorting->states, y)[x] = PAINT;
}

/* Clears the paint, and the faint ink that hangs together with it, but not a line's soft edge. */
static bool clear_paint(Sorting *sorting, Error *error) {
  size_t count = plane_area(sorting->ink);
  const uint8_t *states = sorting->states.values;
  uint8_t *ink = sorting->ink->values;
  uint8_t *loose = sorting->scratch.values;
  if (!memchr(states, PAINT, count))
    return true;

  memcpy(loose, states, count);
  plane_dilate(&sorting->scratch, 1);
  for (size_t i = 0; i < count; i++) {
    bool is_loose = ink[i] && loose[i] != MARKED && sorting->coverage->values[i];
    loose[i] = is_loose || states[i] == PAINT ? 255 : 0;
  }
  links_of_coverage(&sorting->scratch);
  components_free(&sorting->areas);
  if (!components_find(&sorting->areas, &sorting->scratch, error))
    return false;

  bool *has_paint = calloc(sorting->areas.items.count, sizeof *has_paint);
  if (!has_paint)
    return fail_memory(error);
  for (size_t i = 0; i < count; i++) {
    if (states[i] == PAINT)
      has_paint[sorting->areas.numbers[i]] = true;
  }
  for (size_t i = 0; i < count; i++) {
    if (has_paint[sorting->areas.numbers[i]])
      ink[i] = 0;
  }
  free(has_paint);
  return true;
}

static bool sort(Sorting *sorting, Error *error) {
  int width = sorting->ink->width;
  int height = sorting->ink->height;
  sorting->depths = calloc((size_t)(width + 2) * (size_t)(height + 2), sizeof *sorting->depths);
  if (!sorting->depths)
    return fail_memory(error);
  if (!plane_make(&sorting->states, width, height, error))
    return false;
  if (!plane_make(&sorting->scratch, width, height, error))
    return false;

  mark_ink(sorting);
  if (!find_marks(sorting, error))
    return false;
  for_marked_pixels(sorting, unmark_if_blot);
  if (!unmark_wide_areas(sorting, error))
    return false;
  for_marked_pixels(sorting, unmark_if_not_line);
  return clear_paint(sorting, error);
}

bool dark_paint_remove(Plane *ink, const Plane *coverage, const Bitmap *art, Error *error) {
  Sorting sorting = {ink, coverage, art, ink_radius(ink)};
  bool ok = sort(&sorting, error);
  free(sorting.states.values);
  free(sorting.scratch.values);
  free(sorting.depths);
  free(sorting.marks);
  components_free(&sorting.areas);
  return ok;
}
