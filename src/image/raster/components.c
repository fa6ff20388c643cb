/* Two passes over runs of pixels, with a forest of provisional numbers between them. */
#include "image/raster/components.h"

#include "base/pages.h"

#include <assert.h>
#include <stdlib.h>

/* Each number's parent is no larger than itself. */
typedef ARRAY(uint32_t) Forest;

static uint32_t root_of(uint32_t *parents, uint32_t number) {
  while (parents[number] != number) {
    parents[number] = parents[parents[number]];
    number = parents[number];
  }
  return number;
}

static void unite(uint32_t *parents, uint32_t a, uint32_t b) {
  a = root_of(parents, a);
  b = root_of(parents, b);
  parents[MAX(a, b)] = MIN(a, b);
}

static bool number_row(const uint8_t *links, int width, const uint32_t *above, uint32_t *numbers,
                       Forest *forest) {
  uint32_t run = 0;
  uint32_t joined = 0;
  for (int x = 0; x < width; x++) {
    if (!(links[x] & IN_AREA)) {
      run = 0;
      continue;
    }
    if (!run || !(links[x] & LINKED_TO_LEFT)) {
      run = (uint32_t)forest->count;
      joined = 0;
      if (!array_push(forest, run))
        return false;
    }
    numbers[x] = run;

    if (above && links[x] & LINKED_TO_ABOVE && above[x] && above[x] != joined) {
      joined = above[x];
      unite(forest->items, run, joined);
    }
  }
  return true;
}

/* Replaces each parent by the final number. Returns how many there are, with 0. */
static size_t number_roots(Forest *forest) {
  uint32_t count = 0;
  for (size_t i = 0; i < forest->count; i++) {
    uint32_t parent = forest->items[i];
    forest->items[i] = parent == i ? count++ : forest->items[parent];
  }
  return count;
}

static void renumber_row(uint32_t *numbers, int width, int y, const uint32_t *finals,
                         Component *items) {
  for (int x = 0; x < width;) {
    uint32_t run = numbers[x];
    if (!run) {
      x++;
      continue;
    }
    int left = x;
    for (; x < width && numbers[x] == run; x++)
      numbers[x] = finals[run];

    Component *component = &items[finals[run]];
    component->area += (size_t)(x - left);
    component->bounds = rectangle_union(component->bounds, (Rectangle){left, y, x - left, 1});
  }
}

static bool find(Components *components, const Plane *links, Forest *forest) {
  size_t width = (size_t)links->width;
  components->numbers = pages_allocate(plane_area(links), sizeof *components->numbers);
  if (!components->numbers || !array_push(forest, 0))
    return false;
  for (int y = 0; y < links->height; y++) {
    uint32_t *row = components->numbers + (size_t)y * width;
    if (!number_row(plane_row(links, y), links->width, y ? row - width : NULL, row, forest))
      return false;
  }

  size_t count = number_roots(forest);
  assert(count > 0);
  components->items.items = calloc(count, sizeof(Component));
  if (!components->items.items)
    return false;
  components->items.count = count;
  components->items.capacity = count;
  for (int y = 0; y < links->height; y++)
    renumber_row(components->numbers + (size_t)y * width, links->width, y, forest->items,
                 components->items.items);
  return true;
}

bool components_find(Components *components, const Plane *links, Error *error) {
  *components = (Components){0};
  Forest forest = {0};
  bool ok = find(components, links, &forest);
  free(forest.items);
  if (!ok)
    return fail_memory(error);
  return true;
}

void components_free(Components *components) {
  free(components->numbers);
  free(components->items.items);
  *components = (Components){0};
}

void links_of_coverage(Plane *coverage) {
  assert(plane_is_whole(coverage));
  uint8_t *values = coverage->values;
  size_t count = plane_area(coverage);
  for (size_t i = 0; i < count; i++)
    values[i] = values[i] >= HALF_COVERED ? IN_AREA | LINKED_TO_LEFT | LINKED_TO_ABOVE : 0;
}
