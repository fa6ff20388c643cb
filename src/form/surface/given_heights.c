/* Each connected area of the cover is integrated by itself, and rests on the backdrop. */
#include "form/surface/given_heights.h"

#include "form/surface/slopes.h"
#include "image/raster/components.h"

#include <stdlib.h>

/* Neighbours whose normals are further apart than this, 50 degrees, lie across a step or a seam,
 * whose height they cannot tell. Their link only keeps the two sides from drifting. */
static const double cosine_at_step = 0.64;
static const float weight_at_step = 0.02F;

/* The grid has a ring of spare nodes round the picture. */
static size_t node_at(const Form *form, int x, int y) {
  return (size_t)(y + 1) * (size_t)(form->width + 2) + (size_t)(x + 1);
}

static bool find_areas(const Form *form, Components *areas, Error *error) {
  Plane links;
  if (!plane_make(&links, form->width + 2, form->height + 2, error))
    return false;
  for (int y = 0; y < form->height; y++) {
    for (int x = 0; x < form->width; x++) {
      if (plane_row(&form->cover, y)[x] && plane_row(&form->silhouette.coverage, y)[x])
        links.values[node_at(form, x, y)] = IN_AREA | LINKED_TO_LEFT | LINKED_TO_ABOVE;
    }
  }
  bool ok = components_find(areas, &links, error);
  free(links.values);
  return ok;
}

static Slope slope_toward(const Form *form, int x, int y, int dx, int dy) {
  Vec3 here = form_normal(form, x, y);
  Vec3 there = form_normal(form, x + dx, y + dy);
  Vec3 sum = vec3_add(here, there);
  if (vec3_dot(here, there) < cosine_at_step)
    return (Slope){weight_at_step, 0};
  return slope_between((float)(dx ? sum.x : -sum.y), (float)sum.z);
}

static bool integrate(const Form *form, const Components *areas, float *heights, Error *error) {
  Membrane membrane;
  bool ok = membrane_make(&membrane, form->width + 2, form->height + 2, error);
  size_t stride = (size_t)form->width + 2;
  for (int y = 0; ok && y < form->height; y++) {
    for (int x = 0; x < form->width; x++) {
      size_t node = node_at(form, x, y);
      if (areas->numbers[node] && areas->numbers[node + 1])
        slope_set(&membrane, heights, node, node + 1, slope_toward(form, x, y, 1, 0));
      if (areas->numbers[node] && areas->numbers[node + stride])
        slope_set(&membrane, heights, node, node + stride, slope_toward(form, x, y, 0, 1));
    }
  }

  if (ok)
    ok = membrane_prepare(&membrane, error);
  if (ok)
    ok = membrane_solve(&membrane, (float *[]){heights}, 1, height_tolerance, error);
  membrane_free(&membrane);
  return ok;
}

static bool rest_on_backdrop(Form *form, const Components *areas, const float *heights,
                             Error *error) {
  float *lowest = calloc(areas->items.count, sizeof *lowest);
  if (!lowest)
    return fail_memory(error);
  for (size_t i = 1; i < areas->items.count; i++)
    lowest[i] = INFINITY;
  for (size_t node = 0; node < node_at(form, 0, form->height); node++)
    lowest[areas->numbers[node]] = MIN(lowest[areas->numbers[node]], heights[node]);

  for (int y = 0; y < form->height; y++) {
    for (int x = 0; x < form->width; x++) {
      size_t node = node_at(form, x, y);
      form->heights[form_index(form, x, y)] = heights[node] - lowest[areas->numbers[node]];
    }
  }
  free(lowest);
  return true;
}

bool form_integrate_heights(Form *form, Error *error) {
  if (!form->heights)
    return true;
  float *heights = calloc(node_at(form, 0, form->height + 1), sizeof *heights);
  if (!heights)
    return fail_memory(error);

  Components areas = {0};
  bool ok = find_areas(form, &areas, error);
  if (ok)
    ok = integrate(form, &areas, heights, error);
  if (ok)
    ok = rest_on_backdrop(form, &areas, heights, error);
  components_free(&areas);
  free(heights);
  return ok;
}
