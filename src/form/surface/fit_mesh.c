/* The whole picture is triangulated, and the worst triangle split again and again. Only triangles
 * that touch the silhouette are kept, so it is covered at every step, and holes open as the outline
 * forms. */
#include "form/surface/fit_mesh.h"

#include "base/limits.h"
#include "base/progress.h"
#include "form/surface/fit_cost.h"
#include "geometry/mesh/direction.h"
#include "geometry/mesh/repair.h"

#include <stdlib.h>

typedef struct {
  double cost;
  int face, column, row;
} Split;

typedef struct {
  const Form *form;
  Plane zones;
  Triangulation mesh;
  ARRAY(FitCost) costs; /* by face */
  ARRAY(Split) queue;   /* a heap, with the costliest first; some are out of date */
  size_t needed;
  const Reporter *reporter; /* whose fraction never falls, though the count of triangles may */
  Error *error;
  bool is_cancelled;
} Fit;

static bool enqueue(Fit *fit, Split split) {
  if (!array_push(&fit->queue, split))
    return false;
  Split *heap = fit->queue.items;
  size_t at = fit->queue.count - 1;
  while (at && heap[(at - 1) / 2].cost < split.cost) {
    heap[at] = heap[(at - 1) / 2];
    at = (at - 1) / 2;
  }
  heap[at] = split;
  return true;
}

static Split dequeue(Fit *fit) {
  Split *heap = fit->queue.items;
  Split first = heap[0];
  Split last = heap[--fit->queue.count];
  size_t at = 0;
  for (size_t child = 1; child < fit->queue.count; child = 2 * at + 1) {
    if (child + 1 < fit->queue.count && heap[child + 1].cost > heap[child].cost)
      child++;
    if (heap[child].cost <= last.cost)
      break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = last;
  return first;
}

static bool assess_changes(Fit *fit) {
  static const double negligible = 1e-4; /* one pixel, half a degree out */
  while (fit->costs.count < fit->mesh.faces.count)
    if (!array_push(&fit->costs, (FitCost){0}))
      return false;

  ARRAY_EACH (face, &fit->mesh.changed) {
    const int *corners = fit->mesh.faces.items[*face].corners;
    const Site *sites = fit->mesh.sites.items;
    FitCost fit_cost = fit_cost_of(
        fit->form, &fit->zones, (Site[]){sites[corners[0]], sites[corners[1]], sites[corners[2]]});
    fit->needed = fit->needed + fit_cost.is_needed - fit->costs.items[*face].is_needed;
    fit->costs.items[*face] = fit_cost;
    if (fit_cost.cost <= negligible)
      continue;
    if (!enqueue(fit, (Split){fit_cost.cost, *face, fit_cost.column, fit_cost.row}))
      return false;
  }
  return true;
}

static bool goes_on(Fit *fit, double progress) {
  fit->is_cancelled = !report_progress(fit->reporter, progress, fit->error);
  return !fit->is_cancelled;
}

/* Starts afresh, and goes on until it has `*sites` of them or too many triangles. Then `*sites` is
 * the most with which it was within the budget. */
static bool refine(Fit *fit, size_t budget, size_t *sites) {
  enum { OVERSHOOT = 8 }; /* a later split may free triangles again */
  enum { ROUNDS_PER_REPORT = 64 };
  size_t most_sites = *sites;
  triangulation_free(&fit->mesh);
  fit->costs.count = 0;
  fit->queue.count = 0;
  fit->needed = 0;
  if (!triangulation_start(&fit->mesh, fit->form->width, fit->form->height))
    return false;

  for (size_t round = 0;; round++) {
    if (!assess_changes(fit))
      return false;
    if (round % ROUNDS_PER_REPORT == 0 && !goes_on(fit, (double)fit->needed / (double)budget))
      return false;
    if (fit->needed <= budget)
      *sites = fit->mesh.sites.count;
    if (fit->mesh.sites.count == most_sites || fit->needed > budget + OVERSHOOT ||
        !fit->queue.count)
      return true;

    Split split = dequeue(fit);
    fit->mesh.changed.count = 0;
    bool is_out_of_date = split.cost != fit->costs.items[split.face].cost;
    if (is_out_of_date)
      continue;
    if (!triangulation_insert(&fit->mesh, split.column, split.row, split.face))
      return false;
  }
}

static bool add_point(const Fit *fit, Site site, Mesh *mesh) {
  MeshPoint point = {(uint32_t)mesh->points.count + 1, .x = (uint16_t)site.x,
                     .y = (uint16_t)site.y};
  direction_store(&point, form_normal(fit->form, site.column, site.row));
  return array_push(&mesh->points, point);
}

/* `uids` has each site's point in the mesh, or 0 while it has none. */
static bool add_triangle(const Fit *fit, const Face *face, uint32_t *uids, Mesh *mesh) {
  MeshTriangle triangle = {0};
  for (int i = 0; i < 3; i++) {
    int site = face->corners[i];
    if (!uids[site]) {
      if (!add_point(fit, fit->mesh.sites.items[site], mesh))
        return false;
      uids[site] = (uint32_t)mesh->points.count;
    }
    triangle.points[i] = uids[site] - 1;
  }
  return array_push(&mesh->triangles, triangle);
}

static bool keep_needed(const Fit *fit, Mesh *mesh) {
  uint32_t *uids = calloc(MAX(fit->mesh.sites.count, 1), sizeof *uids);
  bool ok = uids != NULL;
  for (size_t face = 0; ok && face < fit->costs.count; face++) {
    if (fit->costs.items[face].is_needed)
      ok = add_triangle(fit, &fit->mesh.faces.items[face], uids, mesh);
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
  const Plane *coverage = &fit->form->silhouette.coverage;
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

static bool fit_within(Fit *fit, size_t budget, MeshSyntax syntax, Mesh *mesh) {
  if (!fit_cost_zones(fit->form, &fit->zones, fit->error))
    return false;
  size_t sites = syntax == MESH_SHASTINA ? MESH_SHASTINA_POINTS : LIMIT_MESH_POINTS;
  if (!refine(fit, budget, &sites))
    return false;

  /* A split cannot be undone, so after an overshoot it starts again and stops in time. */
  if (fit->needed > budget && !refine(fit, budget, &sites))
    return false;
  if (!keep_needed(fit, mesh))
    return false;
  return goes_on(fit, 1);
}

bool fit_mesh(Mesh *mesh, const Form *form, int most_triangles, MeshSyntax syntax,
              const Reporter *reporter, Error *error) {
  *mesh = (Mesh){0};
  if (form->width < 2 || form->height < 2)
    return fail(error, NULL, "a mesh needs a picture of at least 2 x 2 pixels");
  if (form->silhouette.is_empty)
    return fail(error, NULL, "a mesh needs a shape to cover");

  Progress progress = progress_for(reporter);
  Fit fit = {form, .reporter = progress_until(&progress, 1), .error = error};
  bool ok = fit_within(&fit, (size_t)most_triangles, syntax, mesh);
  if (ok)
    remark_if_coarse(&fit, reporter);
  else if (!fit.is_cancelled)
    fail_memory(error);

  triangulation_free(&fit.mesh);
  free(fit.zones.values);
  free(fit.costs.items);
  free(fit.queue.items);
  return ok;
}
