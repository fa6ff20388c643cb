/* The whole picture is triangulated, and the worst triangle split again and again. Only triangles
 * that touch the silhouette are kept, so it is covered at every step, and holes open as the outline
 * forms. */
#include "form/surface/fit_mesh.h"

#include "base/limits.h"
#include "form/surface/fit_cost.h"
#include "geometry/mesh/direction.h"
#include "geometry/mesh/repair.h"

#include <stdlib.h>

typedef struct {
  double cost;
  int face, column, row;
} Split;

typedef struct {
  const Surface *surface;
  Plane zones;
  Triangulation mesh;
  ARRAY(FitCost) costs; /* by face */
  ARRAY(Split) queue;   /* a heap, with the costliest first; some are out of date */
  size_t needed;
  const Reporter *reporter;
  Error *error;
  double progress;
  bool is_cancelled;
} Fit;

static bool enqueue(Fit *fit, Split split) {
  if (!array_push(&fit->queue, split))
    return false;
  Split *heap = fit->queue.items;
  size_t at = fit->queue.count - 1;
  for (; at && heap[(at - 1) / 2].cost < split.cost; at = (at - 1) / 2)
    heap[at] = heap[(at - 1) / 2];
  heap[at] = split;
  return true;
}

static Split dequeue(Fit *fit) {
  Split *heap = fit->queue.items;
  Split first = heap[0];
  Split last = heap[--fit->queue.count];
  size_t at = 0;
  for (size_t child = 1; child < fit->queue.count; at = child, child = 2 * at + 1) {
    child += child + 1 < fit->queue.count && heap[child + 1].cost > heap[child].cost;
    if (heap[child].cost <= last.cost)
      break;
    heap[at] = heap[child];
  }
  heap[at] = last;
  return first;
}

static bool assess_changes(Fit *fit) {
  static const double negligible = 1e-4;
  while (fit->costs.count < fit->mesh.faces.count)
    if (!array_push(&fit->costs, (FitCost){0}))
      return false;
  ARRAY_EACH (face, &fit->mesh.changed) {
    const int *corners = fit->mesh.faces.items[*face].corners;
    const Site *sites = fit->mesh.sites.items;
    FitCost fit_cost =
        fit_cost_of(fit->surface, &fit->zones,
                    (Site[]){sites[corners[0]], sites[corners[1]], sites[corners[2]]});
    fit->needed = fit->needed + fit_cost.is_needed - fit->costs.items[*face].is_needed;
    fit->costs.items[*face] = fit_cost;
    if (fit_cost.cost > negligible &&
        !enqueue(fit, (Split){fit_cost.cost, *face, fit_cost.column, fit_cost.row}))
      return false;
  }
  return true;
}

static bool goes_on(Fit *fit, double progress) {
  fit->progress = MAX(fit->progress, MIN(progress, 1));
  fit->is_cancelled = !report_progress(fit->reporter, fit->progress, fit->error);
  return !fit->is_cancelled;
}

/* Starts afresh, and goes on until it has `*sites` of them or too many triangles. Then `*sites` is
 * the most with which it was within the budget. */
static bool refine(Fit *fit, size_t budget, size_t *sites) {
  enum { OVERSHOOT = 8 }; /* a later split may free triangles again */
  size_t most_sites = *sites;
  triangulation_free(&fit->mesh);
  fit->costs.count = fit->queue.count = fit->needed = 0;
  if (!triangulation_start(&fit->mesh, fit->surface->width, fit->surface->height))
    return false;
  for (size_t round = 0; assess_changes(fit); round++) {
    if (round % 64 == 0 && !goes_on(fit, (double)fit->needed / (double)budget))
      return false;
    if (fit->needed <= budget)
      *sites = fit->mesh.sites.count;
    if (fit->mesh.sites.count == most_sites || fit->needed > budget + OVERSHOOT ||
        !fit->queue.count)
      return true;
    Split split = dequeue(fit);
    fit->mesh.changed.count = 0;
    if (split.cost == fit->costs.items[split.face].cost &&
        !triangulation_insert(&fit->mesh, split.column, split.row, split.face))
      return false;
  }
  return false;
}

static bool add_point(const Fit *fit, Site site, Mesh *mesh) {
  MeshPoint point = {(uint32_t)mesh->points.count + 1, .x = (uint16_t)site.x,
                     .y = (uint16_t)site.y};
  direction_store(&point, surface_normal(fit->surface, site.column, site.row));
  return array_push(&mesh->points, point);
}

static bool keep_needed(const Fit *fit, Mesh *mesh) {
  uint32_t *uids = calloc(MAX(fit->mesh.sites.count, 1), sizeof *uids);
  bool ok = uids != NULL;
  for (size_t face = 0; ok && face < fit->costs.count; face++) {
    if (!fit->costs.items[face].is_needed)
      continue;
    MeshTriangle triangle = {0};
    for (int i = 0; ok && i < 3; i++) {
      int site = fit->mesh.faces.items[face].corners[i];
      if (!uids[site])
        ok = add_point(fit, fit->mesh.sites.items[site], mesh),
        uids[site] = (uint32_t)mesh->points.count;
      triangle.points[i] = uids[site] - 1;
    }
    ok = ok && array_push(&mesh->triangles, triangle);
  }
  free(uids);
  if (ok)
    mesh_sort_triangles(mesh);
  return ok;
}

static void remark_if_coarse(const Fit *fit, const Reporter *reporter) {
  static const double tolerable = 0.05; /* as if each normal were 13 degrees out */
  double cost = 0;
  double pixels = 0;
  ARRAY_EACH (fit_cost, &fit->costs)
    cost += fit_cost->cost;
  const Plane *coverage = &fit->surface->silhouette.coverage;
  for (size_t i = 0; i < plane_area(coverage); i++)
    pixels += coverage->values[i] != 0;
  if (cost <= tolerable * pixels)
    return;
  Message note;
  message_set(&note, MESSAGE_NOTE, NULL, "%zu triangles follow this shape only roughly",
              fit->needed);
  message_hint(&note, "lilac inflate --triangles allows more");
  report(reporter, &note);
}

bool fit_mesh(Mesh *mesh, const Surface *surface, int most_triangles, MeshSyntax syntax,
              const Reporter *reporter, Error *error) {
  *mesh = (Mesh){0};
  if (surface->width < 2 || surface->height < 2)
    return fail(error, NULL, "a mesh needs a picture of at least 2 x 2 pixels");
  if (surface->silhouette.is_empty)
    return fail(error, NULL, "a mesh needs a shape to cover");
  Fit fit = {surface, .reporter = reporter, .error = error};
  size_t budget = (size_t)most_triangles;
  size_t sites = syntax == MESH_SHASTINA ? MESH_SHASTINA_POINTS : LIMIT_MESH_POINTS;
  bool ok = fit_cost_zones(surface, &fit.zones, error) && refine(&fit, budget, &sites) &&
            (fit.needed <= budget || refine(&fit, budget, &sites)) && keep_needed(&fit, mesh) &&
            goes_on(&fit, 1);
  if (ok)
    remark_if_coarse(&fit, reporter);
  triangulation_free(&fit.mesh);
  free(fit.zones.values), free(fit.costs.items), free(fit.queue.items);
  return ok || (!fit.is_cancelled && fail_memory(error));
}
