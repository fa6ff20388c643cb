/* Copying, dilating and flooding planes. */
#include "image/raster/plane.h"

#include "base/array.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

bool plane_make(Plane *plane, int width, int height, Error *error) {
  assert(width > 0 && height > 0);
  *plane = (Plane){calloc((size_t)width, (size_t)height), width, height, (size_t)width};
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

static void spread_both_ways(uint8_t *values, size_t count, size_t step) {
  for (size_t i = 0; i + step < count; i++)
    values[i] = MAX(values[i], values[i + step]);
  for (size_t i = count; i-- > step;)
    values[i] = MAX(values[i], values[i - step]);
}

/* Each round doubles the reach. */
void plane_dilate(Plane *plane, int radius) {
  assert(plane_is_whole(plane));
  int reach = 0;
  while (reach < radius) {
    int step = MIN(reach + 1, radius - reach);
    for (int y = 0; y < plane->height; y++)
      spread_both_ways(plane_row(plane, y), (size_t)plane->width, (size_t)step);
    spread_both_ways(plane->values, plane_area(plane), (size_t)step * plane->stride);
    reach += step;
  }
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
  Plane *plane;
  const uint8_t *ground;
  int level;
  ARRAY(uint32_t) front; /* pixels that are cleared, but whose neighbours may not be */
  bool has_failed;
} Flood;

static void flood_to(Flood *flood, size_t index) {
  if (!flood->plane->values[index] || flood->ground[index] > flood->level)
    return;
  flood->plane->values[index] = 0;
  if (!array_push(&flood->front, (uint32_t)index))
    flood->has_failed = true;
}

static void flood_from(Flood *flood, size_t start) {
  size_t width = (size_t)flood->plane->width;
  flood_to(flood, start);
  while (flood->front.count) {
    size_t index = flood->front.items[--flood->front.count];
    if (index % width)
      flood_to(flood, index - 1);
    if ((index + 1) % width)
      flood_to(flood, index + 1);
    if (index >= width)
      flood_to(flood, index - width);
    if (index + width < plane_area(flood->plane))
      flood_to(flood, index + width);
  }
}

bool plane_flood(Plane *plane, const Plane *ground, int level, int spring, Error *error) {
  assert(plane_is_whole(plane) && plane_is_whole(ground));
  Flood flood = {plane, ground->values, level};
  for (int y = 0; y < plane->height; y++) {
    for (int x = 0; x < plane->width; x++) {
      size_t index = (size_t)y * plane->stride + (size_t)x;
      bool is_on_border = !x || !y || x == plane->width - 1 || y == plane->height - 1;
      if (is_on_border || ground->values[index] <= spring)
        flood_from(&flood, index);
    }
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
  uint8_t largest = 0;
  for (size_t i = 0; i < count; i++)
    largest = MAX(largest, values[i]);
  if (largest == 0 || largest == 255)
    return largest;

  for (size_t i = 0; i < count; i++)
    values[i] = (uint8_t)(values[i] * 255 / largest);
  return largest;
}
