/* Integrates each part's normals, and then lifts it until it stands in front of what it hides. */
#include "form/surface/sheet.h"

#include "form/surface/slopes.h"

#include <stdlib.h>
#include <string.h>

/* The least step at an edge: a pixel, and this much of the piece's size. */
static const float step_in_sizes = 0.01F;
/* One side must turn away by this much more than the other, to be in front of it. */
static const float clearly_in_front = 0.3F;

static float least_step(const Sheet *sheet) {
  return 1 + step_in_sizes * piece_size(sheet->piece);
}

static Slope slope_of(const Sheet *sheet, size_t from, size_t to) {
  const float *along = to - from == 1 ? sheet->x : sheet->y;
  return slope_between(along[from] + along[to], sheet->z[from] + sheet->z[to]);
}

static void link_pixels(const Sheet *sheet, Membrane *membrane) {
  const uint32_t *parts = sheet->parts.numbers;
  size_t width = (size_t)membrane->width;
  for (size_t i = width; i + width < membrane_size(membrane); i++) {
    if (!parts[i])
      continue;
    if (parts[i + 1] == parts[i])
      slope_set(membrane, sheet->heights, i, i + 1, slope_of(sheet, i, i + 1));
    if (parts[i + width] == parts[i])
      slope_set(membrane, sheet->heights, i, i + width, slope_of(sheet, i, i + width));
  }
}

/* Where a part hides some of itself, as an arm does its body, the link across asks for a step. */
static void step_within_part(const Sheet *sheet, const Crack *crack) {
  size_t first = MIN(crack->pixels[LEFT], crack->pixels[RIGHT]);
  size_t second = MAX(crack->pixels[LEFT], crack->pixels[RIGHT]);
  if (crack->cut <= 0 || sheet->parts.numbers[first] != sheet->parts.numbers[second])
    return;

  Slope slope = slope_of(sheet, first, second);
  float rise = (crack->turning[LEFT] - crack->turning[RIGHT]) * 2 * least_step(sheet);
  if (second != crack->pixels[LEFT])
    rise = -rise;
  sheet->heights[first] -= slope.weight * rise;
  sheet->heights[second] += slope.weight * rise;
}

typedef struct {
  float lowest;
  float lift;
  bool is_held; /* it flows into what is beneath, which sets its level */
  enum { UNSEEN, LIFTING, LIFTED } state;
} Level;

static void hold_at_seams(const Sheet *sheet, Membrane *membrane, Level *levels) {
  for (size_t i = 0; i < sheet->outline.cracks.count; i++) {
    const Crack *crack = &sheet->outline.cracks.items[i];
    if (sheet->seams[i].flow > 0.5F)
      levels[sheet->parts.numbers[crack->pixels[outline_inside(crack)]]].is_held = true;
  }
  for (size_t i = 0; i < sheet->outline.cracks.count; i++) {
    const Crack *crack = &sheet->outline.cracks.items[i];
    uint32_t pixel = crack->pixels[outline_inside(crack)];
    Seam seam = sheet->seams[i];
    if (!levels[sheet->parts.numbers[pixel]].is_held || (!seam.is_over && seam.flow <= 0.5F))
      continue;
    membrane->anchors[pixel] += 1;
    sheet->heights[pixel] += seam.height + (1 - seam.flow) * least_step(sheet);
  }
}

static bool integrate(const Sheet *sheet, Level *levels, Error *error) {
  Membrane membrane;
  bool ok = membrane_make(&membrane, sheet->piece->place.width, sheet->piece->place.height, error);
  if (ok) {
    link_pixels(sheet, &membrane);
    ARRAY_EACH (crack, &sheet->edges.cracks)
      step_within_part(sheet, crack);
    hold_at_seams(sheet, &membrane, levels);
    ok = membrane_prepare(&membrane, error);
  }
  if (ok)
    ok = membrane_solve(&membrane, (float *[]){sheet->heights}, 1, height_tolerance, error);
  membrane_free(&membrane);
  return ok;
}

/* Each free part rests on the backdrop, or on what shows beside its outline. */
static void rest_on_what_is_beneath(const Sheet *sheet, Level *levels) {
  const uint32_t *parts = sheet->parts.numbers;
  for (size_t i = 0; i < sheet->parts.items.count; i++)
    levels[i].lowest = INFINITY;
  for (size_t i = 0; i < rectangle_area(sheet->piece->place); i++)
    levels[parts[i]].lowest = MIN(levels[parts[i]].lowest, sheet->heights[i]);
  for (size_t i = 1; i < sheet->parts.items.count; i++)
    levels[i].lift = levels[i].is_held ? 0 : -levels[i].lowest;

  for (size_t i = 0; i < sheet->outline.cracks.count; i++) {
    const Crack *crack = &sheet->outline.cracks.items[i];
    uint32_t pixel = crack->pixels[outline_inside(crack)];
    Level *level = &levels[parts[pixel]];
    if (sheet->seams[i].is_over && !level->is_held)
      level->lift = MAX(level->lift, sheet->seams[i].height + least_step(sheet) - sheet->heights[pixel]);
  }
}

/* One part hides another along a stretch of edge, and must be lifted by so much more. */
typedef struct {
  uint32_t front, behind;
  float extra;
} Hiding;

typedef ARRAY(Hiding) Hidings;

static bool find_hidings(const Sheet *sheet, Hidings *hidings) {
  const uint32_t *parts = sheet->parts.numbers;
  ARRAY_EACH (crack, &sheet->edges.cracks) {
    Side front = crack->turning[LEFT] > crack->turning[RIGHT] ? LEFT : RIGHT;
    uint32_t upper = crack->pixels[front];
    uint32_t lower = crack->pixels[!front];
    if (crack->turning[front] - crack->turning[!front] < clearly_in_front || parts[upper] == parts[lower])
      continue;

    Hiding hiding = {parts[upper], parts[lower], sheet->heights[lower] + least_step(sheet) - sheet->heights[upper]};
    Hiding *last = hidings->count ? &hidings->items[hidings->count - 1] : NULL;
    if (last && last->front == hiding.front && last->behind == hiding.behind)
      last->extra = MAX(last->extra, hiding.extra);
    else if (!array_push(hidings, hiding))
      return false;
  }
  return true;
}

/* What it hides is lifted first. Where parts hide each other in a ring, one hiding is let go. */
static void lift_part(const Sheet *sheet, const Hidings *hidings, uint32_t part, Level *levels) {
  Level *level = &levels[part];
  if (level->state != UNSEEN)
    return;
  level->state = LIFTING;
  ARRAY_EACH (hiding, hidings) {
    if (hiding->front != part || level->is_held)
      continue;
    lift_part(sheet, hidings, hiding->behind, levels);
    if (levels[hiding->behind].state == LIFTED)
      level->lift = MAX(level->lift, levels[hiding->behind].lift + hiding->extra);
  }
  level->lift += sheet->styles[part].depth;
  level->state = LIFTED;
}

static bool lift_parts(const Sheet *sheet, Level *levels, Error *error) {
  rest_on_what_is_beneath(sheet, levels);
  Hidings hidings = {0};
  bool ok = find_hidings(sheet, &hidings);
  for (uint32_t part = 1; ok && part < sheet->parts.items.count; part++)
    lift_part(sheet, &hidings, part, levels);
  free(hidings.items);
  if (!ok)
    return fail_memory(error);

  for (size_t i = 0; i < rectangle_area(sheet->piece->place); i++)
    sheet->heights[i] += levels[sheet->parts.numbers[i]].lift;
  return true;
}

bool sheet_integrate_heights(Sheet *sheet, Error *error) {
  sheet->heights = calloc(rectangle_area(sheet->piece->place), sizeof *sheet->heights);
  Level *levels = calloc(sheet->parts.items.count, sizeof *levels);
  bool ok = sheet->heights && levels;
  if (ok)
    ok = integrate(sheet, levels, error);
  else
    fail_memory(error);
  if (ok)
    ok = lift_parts(sheet, levels, error);
  free(levels);
  return ok;
}
