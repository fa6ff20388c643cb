/* Finds the islands of a membrane that nothing holds, and ties each down so that it has a rest. */
#include "form/surface/membrane.h"

#include "image/raster/components.h"

#include <stdlib.h>

/* A link, or all of an island's anchors together, that is weaker than this holds nothing. */
static const float least_hold = 1e-4F;

typedef struct {
  double anchor;
  double loads[2];
} Island;

static bool find_islands(const Membrane *membrane, Components *islands, Error *error) {
  Plane links;
  if (!plane_make(&links, membrane->width, membrane->height, error))
    return false;
  size_t width = (size_t)membrane->width;
  for (size_t i = width; i + width < membrane_size(membrane); i++) {
    bool to_left = membrane->right[i - 1] >= least_hold;
    bool to_above = membrane->below[i - width] >= least_hold;
    if (to_left || to_above || membrane->right[i] > 0 || membrane->below[i] > 0)
      links.values[i] = (uint8_t)(IN_AREA + to_left * LINKED_TO_LEFT + to_above * LINKED_TO_ABOVE);
  }

  bool ok = components_find(islands, &links, error);
  free(links.values);
  return ok;
}

static bool tether_islands(Membrane *membrane, float *const loads[2], const Components *islands,
                           Error *error) {
  Island *sums = calloc(islands->items.count, sizeof *sums);
  if (!sums)
    return fail_memory(error);
  for (size_t i = 0; i < membrane_size(membrane); i++) {
    if (membrane->anchors[i] == 0 && loads[0][i] == 0 && loads[1][i] == 0)
      continue;
    Island *sum = &sums[islands->numbers[i]];
    sum->anchor += membrane->anchors[i];
    sum->loads[0] += loads[0][i];
    sum->loads[1] += loads[1][i];
  }

  /* One anchor's worth, shared out, sets the level and hardly bends the shape. */
  for (size_t i = 0; i < membrane_size(membrane); i++) {
    uint32_t island = islands->numbers[i];
    if (!island || sums[island].anchor >= least_hold)
      continue;
    float share = 1 / (float)islands->items.items[island].area;
    membrane->anchors[i] += share;
    loads[0][i] -= share * (float)sums[island].loads[0];
    loads[1][i] -= share * (float)sums[island].loads[1];
  }
  free(sums);
  return true;
}

bool membrane_tether(Membrane *membrane, float *const loads[2], Error *error) {
  Components islands = {0};
  bool ok = find_islands(membrane, &islands, error);
  if (ok)
    ok = tether_islands(membrane, loads, &islands, error);
  components_free(&islands);
  return ok;
}
