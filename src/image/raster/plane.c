/* Copying, dilating and flooding planes. */
#include "image/raster/plane.h"

#include "base/array.h"
#include "base/pages.h"
#include "base/parallel.h"
#include "base/simd.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

bool plane_make(Plane *plane, int width, int height, Error *error) {
  assert(width > 0 && height > 0);
  *plane = (Plane){pages_allocate((size_t)width, (size_t)height), width, height, (size_t)width};
  if (!plane->values)
    return fail_memory(error);
  return true;
}

bool plane_copy(Plane *copy, const Plane *plane, Error *error) {
  if (!plane_make(copy, plane->width, plane->height, error))
    return false;
  for (int y = 0; y < plane->height; y++)
    memcpy(plane_row(copy, y), plane_row(plane, y), (size_t)plane->width);
  return true;
}

ALWAYS_INLINE uint8_t largest_of(const uint8_t *values, size_t count) {
  uint8_t largest = 0;
  for (size_t i = 0; i < count; i++)
    largest = MAX(largest, values[i]);
  return largest;
}

FOR_EACH_CPU Rectangle plane_bounds(const Plane *plane) {
  int left = plane->width;
  int right = 0;
  int top = plane->height;
  int bottom = 0;
  for (int y = 0; y < plane->height; y++) {
    const uint8_t *row = plane_row(plane, y);
    if (!largest_of(row, (size_t)plane->width))
      continue;
    top = MIN(top, y);
    bottom = y + 1;

    if (largest_of(row, (size_t)left)) {
      left = 0;
      while (!row[left])
        left++;
    }
    if (largest_of(row + right, (size_t)(plane->width - right))) {
      right = plane->width;
      while (!row[right - 1])
        right--;
    }
  }
  return bottom ? (Rectangle){left, top, right - left, bottom - top} : (Rectangle){0};
}

/* So many pixels of a row are dilated at a time. */
enum { DILATED_PIECE = 1024 };

ALWAYS_INLINE void take_larger(uint8_t *restrict values, const uint8_t *others, int count) {
  for (int i = 0; i < count; i++)
    values[i] = MAX(values[i], others[i]);
}

/* A piece overlaps the one that it takes from, and only with a copy can that be vectorised. */
ALWAYS_INLINE void spread_along_row(uint8_t *row, int width, int step) {
  uint8_t copy[DILATED_PIECE];
  for (int left = 0; left < width - step; left += DILATED_PIECE) {
    int count = MIN(DILATED_PIECE, width - step - left);
    memcpy(copy, row + left + step, (size_t)count);
    take_larger(row + left, copy, count);
  }
  for (int end = width; end > step; end -= DILATED_PIECE) {
    int count = MIN(DILATED_PIECE, end - step);
    memcpy(copy, row + end - count - step, (size_t)count);
    take_larger(row + end - count, copy, count);
  }
}

typedef struct {
  const Plane *plane;
  int radius;
} Dilation;

/* Each round doubles the reach. */
static int next_step(int reach, int radius) {
  return MIN(reach + 1, radius - reach);
}

FOR_EACH_CPU static void dilate_rows(void *context, int first_row, int end_row) {
  const Dilation *dilation = context;
  const Plane *plane = dilation->plane;
  int radius = MIN(dilation->radius, plane->width);
  for (int y = first_row; y < end_row; y++) {
    for (int reach = 0; reach < radius; reach += next_step(reach, radius))
      spread_along_row(plane_row(plane, y), plane->width, next_step(reach, radius));
  }
}

FOR_EACH_CPU static void dilate_columns(void *context, int piece) {
  const Dilation *dilation = context;
  const Plane *plane = dilation->plane;
  int radius = MIN(dilation->radius, plane->height);
  int left = piece * DILATED_PIECE;
  int count = MIN(DILATED_PIECE, plane->width - left);
  for (int reach = 0; reach < radius; reach += next_step(reach, radius)) {
    int step = next_step(reach, radius);
    for (int y = 0; y + step < plane->height; y++)
      take_larger(plane_row(plane, y) + left, plane_row(plane, y + step) + left, count);
    for (int y = plane->height - 1; y >= step; y--)
      take_larger(plane_row(plane, y) + left, plane_row(plane, y - step) + left, count);
  }
}

void plane_dilate(Plane *plane, int radius) {
  assert(plane_is_whole(plane));
  Dilation dilation = {plane, radius};
  parallel_rows(plane->width, plane->height, dilate_rows, &dilation);
  parallel_light(plane_area(plane), divide_up(plane->width, DILATED_PIECE), dilate_columns,
                 &dilation);
}

void plane_erode(Plane *plane, int radius) {
  plane_invert(plane);
  plane_dilate(plane, radius);
  plane_invert(plane);
}

void plane_invert(Plane *plane) {
  assert(plane_is_whole(plane));
  uint8_t *values = plane->values;
  size_t count = plane_area(plane);
  for (size_t i = 0; i < count; i++)
    values[i] = (uint8_t)(255 - values[i]);
}

typedef struct {
  uint8_t *values;
  const uint8_t *ground;
  size_t width, area;
  int level, spring;
  ARRAY(uint32_t) front; /* pixels that the water has come to, but may not have cleared */
  bool has_failed;
} Flood;

/* Whether a pixel is still to be cleared, and no higher than `level`. */
ALWAYS_INLINE bool is_open(const Flood *flood, size_t index, int level) {
  return (flood->values[index] != 0) & (flood->ground[index] <= level);
}

static void come_to(Flood *flood, size_t index) {
  if (!array_push(&flood->front, (uint32_t)index))
    flood->has_failed = true;
}

/* Comes to each run of open pixels in a stretch of a row. */
static void come_to_runs(Flood *flood, size_t first, size_t end) {
  bool was_open = false;
  for (size_t i = first; i < end; i++) {
    bool is_now_open = is_open(flood, i, flood->level);
    if (is_now_open && !was_open)
      come_to(flood, i);
    was_open = is_now_open;
  }
}

static void clear_run(Flood *flood, size_t index) {
  size_t width = flood->width;
  size_t row = index - index % width;
  size_t first = index;
  size_t end = index + 1;
  while (first > row && is_open(flood, first - 1, flood->level))
    first--;
  while (end < row + width && is_open(flood, end, flood->level))
    end++;
  memset(flood->values + first, 0, end - first);

  if (row > 0)
    come_to_runs(flood, first - width, end - width);
  if (row + width < flood->area)
    come_to_runs(flood, first + width, end + width);
}

static bool is_beside_spring(const Flood *flood, size_t index) {
  size_t width = flood->width;
  if (index % width && is_open(flood, index - 1, flood->spring))
    return true;
  if ((index + 1) % width && is_open(flood, index + 1, flood->spring))
    return true;
  if (index >= width && is_open(flood, index - width, flood->spring))
    return true;
  return index + width < flood->area && is_open(flood, index + width, flood->spring);
}

ALWAYS_INLINE bool is_bank(const Flood *flood, size_t index) {
  return is_open(flood, index, flood->level) & (flood->ground[index] > flood->spring);
}

/* Springs are often most of a picture, so they are cleared in bulk, and water runs from their
 * banks. */
FOR_EACH_CPU static void open_springs(Flood *flood) {
  enum { BLOCK = 64 };
  size_t area = flood->area;
  for (size_t first = 0; first < area; first += BLOCK) {
    size_t end = MIN(first + BLOCK, area);
    uint8_t has_bank = 0;
    for (size_t i = first; i < end; i++)
      has_bank |= is_bank(flood, i);
    if (!has_bank)
      continue;

    for (size_t i = first; i < end; i++) {
      if (is_bank(flood, i) && is_beside_spring(flood, i))
        come_to(flood, i);
    }
  }

  uint8_t *restrict values = flood->values;
  const uint8_t *ground = flood->ground;
  uint8_t spring = (uint8_t)flood->spring;
  for (size_t i = 0; i < area; i++)
    values[i] &= ground[i] <= spring ? 0 : 255;
}

bool plane_flood(Plane *plane, const Plane *ground, int level, int spring, Error *error) {
  assert(plane_is_whole(plane) && plane_is_whole(ground));
  assert(spring <= level && level <= 255);
  Flood flood = {plane->values, ground->values, plane->stride, plane_area(plane), level, spring};
  if (spring != NO_SPRINGS)
    open_springs(&flood);

  come_to_runs(&flood, 0, flood.width);
  come_to_runs(&flood, flood.area - flood.width, flood.area);
  for (size_t row = 0; row < flood.area; row += flood.width) {
    come_to_runs(&flood, row, row + 1);
    come_to_runs(&flood, row + flood.width - 1, row + flood.width);
  }

  while (flood.front.count) {
    size_t index = flood.front.items[--flood.front.count];
    if (is_open(&flood, index, level))
      clear_run(&flood, index);
  }

  free(flood.front.items);
  if (flood.has_failed)
    return fail_memory(error);
  return true;
}

int plane_normalise(Plane *plane) {
  assert(plane_is_whole(plane));
  uint8_t *values = plane->values;
  size_t count = plane_area(plane);
  uint8_t largest = largest_of(values, count);
  if (largest == 0 || largest == 255)
    return largest;

  for (size_t i = 0; i < count; i++)
    values[i] = (uint8_t)(values[i] * 255 / largest);
  return largest;
}
