/* A ball too wide for the gap is trapped in the room behind it. So is one between two legs; but
 * only a leak has a mere line between itself and the open background. */
#include "form/parts/leaks.h"

#include "image/raster/components.h"

#include <math.h>
#include <stdlib.h>

enum {
  /* A gap is at most twice the ball's radius: a few pixels, or a part of the shorter side. */
  SMALL_RADIUS = 3,
  SIDE_PER_RADIUS = 100,

  SIDE_PER_LINE = 25,   /* crossed at a slant, a line is at most this part of the shorter side */
  ROOM_PER_LINE = 7,    /* and this part of the room's width: anything thicker is a limb */
  ROOM_PER_RADIUS = 4,  /* a smaller room is only a nook */
  THIN_WALL_SHARE = 5,  /* one part in so many of a leak's wall is such a line */
  MOST_COURTYARDS = 12, /* with more rooms that are no leaks, it is a sheet of close sprites */
  FEWEST_CROSSINGS = 12 /* rows that cross the line of the smallest leak */
};

typedef struct {
  bool is_open; /* it reaches the border */
  size_t wall, thin_wall;
} Room;

typedef struct {
  Plane *coverage, *distances;
  int tolerance;
  int thickest_line;
  int radius;
  Components areas; /* where the ball's centre can be */
  Room *rooms;      /* one for each of those */
} Search;

/* Whether there is any line with the background on both sides. Most art has none. */
static bool has_bare_line(const Search *search) {
  int crossings = 0;
  for (int y = 0; y < search->coverage->height; y++) {
    const uint8_t *row = plane_row(search->coverage, y);
    int run = 0;
    for (int x = 0; x < search->coverage->width; x++) {
      crossings += !row[x] && run && run <= search->thickest_line;
      run = row[x] ? run + 1 : 0;
    }
  }
  return crossings >= FEWEST_CROSSINGS;
}

static bool find_rooms(Search *search, Error *error) {
  Plane clear;
  if (!plane_copy(&clear, search->coverage, error))
    return false;
  plane_dilate(&clear, search->radius);
  plane_invert(&clear);
  links_of_coverage(&clear);
  bool ok = components_find(&search->areas, &clear, error);
  free(clear.values);
  if (!ok)
    return false;

  search->rooms = calloc(search->areas.items.count, sizeof(Room));
  if (!search->rooms)
    return fail_memory(error);
  for (size_t i = 1; i < search->areas.items.count; i++) {
    Rectangle bounds = search->areas.items.items[i].bounds;
    search->rooms[i].is_open = !bounds.left || !bounds.top ||
                               bounds.left + bounds.width == clear.width ||
                               bounds.top + bounds.height == clear.height;
  }
  return true;
}

/* Walks out of a room. True if it crosses no more than a line before it is in the open. */
static bool is_thin_wall(const Search *search, int x, int y, const int step[2], int thickest) {
  Rectangle whole = {0, 0, search->coverage->width, search->coverage->height};
  int thickness = 0;
  for (int walked = 0; walked < thickest + 6 * search->radius; walked++) {
    x += step[0];
    y += step[1];
    if (!rectangle_holds(whole, x, y))
      return thickness > 0;

    size_t index = rectangle_index(whole, x, y);
    if (search->areas.numbers[index])
      return thickness > 0 && search->rooms[search->areas.numbers[index]].is_open;
    if (!search->coverage->values[index])
      continue;
    thickness++;
    if (thickness > thickest || search->distances->values[index] <= search->tolerance)
      return false;
  }
  return false;
}

static void measure_walls_at(Search *search, int x, int y) {
  static const int steps[][2] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
  ptrdiff_t stride = search->coverage->width;
  const uint32_t *number = search->areas.numbers + y * stride + x;
  Room *room = &search->rooms[*number];
  if (!*number || room->is_open)
    return;

  for (size_t k = 0; k < COUNT_OF(steps); k++) {
    if (number[steps[k][1] * stride + steps[k][0]])
      continue;
    int width = (int)sqrt((double)search->areas.items.items[*number].area);
    if (width < ROOM_PER_RADIUS * search->radius)
      return;
    int thickest = MIN(search->thickest_line, (width + 2 * search->radius) / ROOM_PER_LINE);
    room->wall++;
    room->thin_wall += is_thin_wall(search, x, y, steps[k], thickest);
  }
}

static bool is_leak(const Room *room) {
  return room->thin_wall * THIN_WALL_SHARE > room->wall;
}

/* Stops the flood wherever the ball reaches in a leak, and floods again. */
static bool cover_leaks(const Search *search, Plane *dam, Plane *mended, Error *error) {
  for (size_t i = 0; i < plane_area(dam); i++)
    dam->values[i] = is_leak(&search->rooms[search->areas.numbers[i]]) ? 255 : 0;
  plane_dilate(dam, search->radius);
  for (size_t i = 0; i < plane_area(dam); i++)
    dam->values[i] |= search->coverage->values[i];

  plane_invert(mended);
  return plane_flood(mended, dam, 0, NO_SPRINGS, error);
}

/* The gap is now a notch in the outline, where newly covered pixels meet the background. */
static void fill_notches(Search *search, Plane *near_gap, Plane *mended) {
  uint8_t *coverage = search->coverage->values;
  size_t count = plane_area(mended);
  for (size_t i = 0; i < count; i++)
    near_gap->values[i] = (uint8_t)~mended->values[i];
  plane_dilate(near_gap, 1);
  for (size_t i = 0; i < count; i++) {
    near_gap->values[i] &= mended->values[i] & ~coverage[i];
    search->distances->values[i] |= near_gap->values[i];
    coverage[i] = mended->values[i];
  }
  plane_dilate(near_gap, 2 * search->radius);

  plane_dilate(mended, search->radius);
  plane_erode(mended, search->radius);
  for (size_t i = 0; i < count; i++) {
    uint8_t notch = near_gap->values[i] & mended->values[i] & ~coverage[i];
    search->distances->values[i] |= notch;
    coverage[i] |= notch;
  }
}

static bool mend_rooms(Search *search, Error *error) {
  int width = search->coverage->width;
  int height = search->coverage->height;
  for (int y = 0; y < height; y++) {
    for (int x = 0; x < width; x++)
      measure_walls_at(search, x, y);
  }
  int leaks = 0;
  int courtyards = 0;
  for (size_t i = 1; i < search->areas.items.count; i++) {
    leaks += is_leak(&search->rooms[i]);
    courtyards += search->rooms[i].wall && !is_leak(&search->rooms[i]);
  }
  if (!leaks || courtyards > MOST_COURTYARDS)
    return true;

  Plane scratch = {0};
  Plane mended = {0};
  bool ok = plane_make(&scratch, width, height, error);
  if (ok)
    ok = plane_make(&mended, width, height, error);
  if (ok)
    ok = cover_leaks(search, &scratch, &mended, error);
  if (ok)
    fill_notches(search, &scratch, &mended);
  free(scratch.values);
  free(mended.values);
  return ok;
}

static bool mend_with_ball(Search search, int radius, Error *error) {
  if (!has_bare_line(&search))
    return true;

  search.radius = radius;
  bool ok = find_rooms(&search, error);
  if (ok)
    ok = mend_rooms(&search, error);
  components_free(&search.areas);
  free(search.rooms);
  return ok;
}

bool leaks_mend(Plane *coverage, Plane *distances, int tolerance, Error *error) {
  int side = MIN(coverage->width, coverage->height);
  Search search = {coverage, distances, tolerance, MAX(side / SIDE_PER_LINE, SMALL_RADIUS)};
  if (!mend_with_ball(search, SMALL_RADIUS, error))
    return false;

  /* The large ball comes second, as it would not fit into a small drawing on a large page. */
  if (side / SIDE_PER_RADIUS <= SMALL_RADIUS)
    return true;
  return mend_with_ball(search, side / SIDE_PER_RADIUS, error);
}
