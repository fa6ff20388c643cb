/* The whole picture is triangulated, and the worst triangle split again and again. Only triangles
 * that touch the silhouette are kept, so it is covered at every step, and holes open as the outline
 * forms. Seams are laid before the first split. */
#include "form/surface/fit_mesh.h"

#include "base/limits.h"
#include "base/progress.h"
#include "form/surface/fit_cost.h"
#include "form/surface/fit_seams.h"
#include "geometry/mesh/direction.h"
#include "geometry/mesh/repair.h"

#include <assert.h>
#include <stdlib.h>

typedef struct {
  double urgency;
  int face, column, row;
} Split;

typedef struct {
  const Form *form;
  Plane zones;
  PixelBounds bounds; /* of what is triangulated */
  bool shuns_slivers;
  Seams seams;
  size_t seam_nodes; /* the most that the seams may take */
  Triangulation mesh;
  ARRAY(FitCost) costs; /* by face */
  ARRAY(Split) queue;   /* a heap, with the most urgent first; some are out of date */
  size_t needed;
  int64_t slivers;          /* their length in all */
  const Reporter *reporter; /* whose fraction never falls, though the count of triangles may */
  Error *error;
  bool is_cancelled;
} Fit;

static bool enqueue(Fit *fit, Split split) {
  if (!array_push(&fit->queue, split))
    return false;
  Split *heap = fit->queue.items;
  size_t at = fit->queue.count - 1;
  while (at && heap[(at - 1) / 2].urgency < split.urgency) {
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
    if (child + 1 < fit->queue.count && heap[child + 1].urgency > heap[child].urgency)
      child++;
    if (heap[child].urgency <= last.urgency)
      break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = last;
  return first;
}

static Corner corner_of(const Fit *fit, const Face *face, int corner) {
  return seams_corner(&fit->seams, fit->form, &fit->mesh, face, corner);
}

static FitCost cost_of(const Fit *fit, const Face *face) {
  FitTriangle triangle;
  for (int i = 0; i < 3; i++) {
    triangle.corners[i] = fit->mesh.sites.items[face->corners[i]];
    triangle.normals[i] = corner_of(fit, face, i).normal;
  }
  return fit_cost_of(fit->form, &fit->zones, &triangle, fit->shuns_slivers);
}

static bool assess_changes(Fit *fit) {
  static const double negligible = 1e-4; /* one pixel, half a degree out */
  while (fit->costs.count < fit->mesh.faces.count)
    if (!array_push(&fit->costs, (FitCost){0}))
      return false;

  ARRAY_EACH (face, &fit->mesh.changed) {
    FitCost fit_cost = cost_of(fit, &fit->mesh.faces.items[*face]);
    fit->slivers = fit->slivers + fit_cost.sliver - fit->costs.items[*face].sliver;
    fit->needed = fit->needed + fit_cost.is_needed - fit->costs.items[*face].is_needed;
    fit->costs.items[*face] = fit_cost;
    if (fit_cost.urgency <= negligible)
      continue;
    if (!enqueue(fit, (Split){fit_cost.urgency, *face, fit_cost.column, fit_cost.row}))
      return false;
  }
  return true;
}

static bool goes_on(Fit *fit, double progress) {
  fit->is_cancelled = !report_progress(fit->reporter, progress, fit->error);
  return !fit->is_cancelled;
}

static bool start_afresh(Fit *fit) {
  Triangulation *mesh = &fit->mesh;
  triangulation_free(mesh);
  fit->costs.count = 0;
  fit->queue.count = 0;
  fit->needed = 0;
  fit->slivers = 0;
  if (!triangulation_start(mesh, fit->form->width, fit->form->height, fit->bounds))
    return false;
  if (!fit->seams.steps.lines.count)
    return true;

  for (size_t i = 0; i < plane_area(&fit->zones); i++)
    fit->zones.values[i] = MIN(fit->zones.values[i], ZONE_SILHOUETTE);
  if (!seams_lay(&fit->seams, fit->seam_nodes, mesh, &fit->zones))
    return false;

  mesh->changed.count = 0;
  for (size_t face = 0; face < mesh->faces.count; face++)
    if (!array_push(&mesh->changed, (int)face))
      return false;
  return true;
}

/* No fewer than the mesh would have: a site has at most one more than the ties that leave it. */
static size_t points_of(const Fit *fit) {
  return fit->mesh.sites.count + fit->mesh.ties.count;
}

/* Where a refinement might have stopped. */
typedef struct {
  size_t points; /* 0 if nowhere */
  size_t triangles;
} Stop;

/* Starts afresh, and goes on until it has `*points` of them or too many triangles. Then `*points`
 * is the number at which it would best have stopped, or 0 if it was never within the limits. */
static bool refine(Fit *fit, size_t budget, size_t *points) {
  /* A later split may free triangles again, and cutting off a speck takes several. */
  enum { OVERSHOOT = 8, SHUNNING_OVERSHOOT = 64 };
  enum { ROUNDS_PER_REPORT = 64 };
  size_t most_triangles = budget + (fit->shuns_slivers ? SHUNNING_OVERSHOOT : OVERSHOOT);
  if (!start_afresh(fit))
    return false;

  Stop last = {0};
  Stop last_without_slivers = {0};
  for (size_t round = 0;; round++) {
    if (!assess_changes(fit))
      return false;
    if (round % ROUNDS_PER_REPORT == 0 && !goes_on(fit, (double)fit->needed / (double)budget))
      return false;
    if (fit->needed <= budget && points_of(fit) <= *points) {
      last = (Stop){points_of(fit), fit->needed};
      if (!fit->slivers)
        last_without_slivers = last;
    }
    if (points_of(fit) >= *points || fit->needed > most_triangles || !fit->queue.count)
      break;

    Split split = dequeue(fit);
    fit->mesh.changed.count = 0;
    bool is_out_of_date = split.urgency != fit->costs.items[split.face].urgency;
    if (is_out_of_date)
      continue;
    if (!triangulation_insert(&fit->mesh, split.column, split.row, split.face))
      return false;
  }

  /* Being rid of slivers is worth half the triangles. */
  bool is_affordable = last.triangles <= 2 * last_without_slivers.triangles;
  bool stops_early = fit->shuns_slivers && is_affordable;
  *points = stops_early ? last_without_slivers.points : last.points;
  return true;
}

static bool triangulate(Fit *fit, size_t budget, size_t most_points) {
  /* A node makes two triangles and up to three points, so the seams take under half of either. */
  enum { TRIANGLES_PER_NODE = 5, POINTS_PER_NODE = 8 };
  fit->seam_nodes = MIN(budget / TRIANGLES_PER_NODE, most_points / POINTS_PER_NODE);

  size_t points = 0;
  while (!points) {
    points = most_points;
    if (!refine(fit, budget, &points))
      return false;

    /* Crowded seams may need many more sites than they have nodes. */
    assert(points || fit->seam_nodes);
    if (!points)
      fit->seam_nodes /= 2;
  }

  /* A split cannot be undone, so after an overshoot it starts again and stops in time. */
  return points == points_of(fit) || refine(fit, budget, &points);
}

/* Whether a sliver shows, and is not just part of a sheet that spans a gap. */
static bool has_bare_sliver(const Fit *fit) {
  for (size_t index = 0; index < fit->costs.count; index++) {
    if (!fit->costs.items[index].sliver)
      continue;

    const Face *face = &fit->mesh.faces.items[index];
    int bare_sides = 0;
    bool has_open_side = false;
    for (int side = 0; side < 3; side++) {
      int other = face->across[side];
      bool is_open = other == NO_FACE || !fit->costs.items[other].is_needed;
      has_open_side |= is_open;
      bare_sides += is_open || fit->costs.items[other].sliver;
    }
    if (has_open_side && bare_sides >= 2)
      return true;
  }
  return false;
}

/* The empty corners of the picture draw slivers, so they are left out from the start. */
static void shun_slivers(Fit *fit) {
  PixelBounds bounds = {fit->zones.width, fit->zones.height, 0, 0};
  for (int y = 0; y < fit->zones.height; y++) {
    for (int x = 0; x < fit->zones.width; x++) {
      if (plane_row(&fit->zones, y)[x] >= ZONE_RIM)
        bounds = (PixelBounds){MIN(bounds.left, x), MIN(bounds.top, y), MAX(bounds.right, x), y};
    }
  }
  fit->bounds = bounds;
  fit->shuns_slivers = true;
}

static void allow_slivers(Fit *fit) {
  fit->bounds = (PixelBounds){0, 0, fit->form->width - 1, fit->form->height - 1};
  fit->shuns_slivers = false;
}

static bool triangulate_without_slivers(Fit *fit, size_t budget, size_t most_points) {
  /* Seams have sites right on the outline, which always draw slivers. */
  if (fit->seams.steps.lines.count) {
    shun_slivers(fit);
    return triangulate(fit, budget, most_points);
  }

  /* Shunning slivers takes triangles from the normals, so it is done only where there are some. */
  allow_slivers(fit);
  if (!triangulate(fit, budget, most_points))
    return false;
  if (!has_bare_sliver(fit))
    return true;

  int64_t slivers = fit->slivers;
  shun_slivers(fit);
  if (!triangulate(fit, budget, most_points))
    return false;
  if (fit->slivers <= slivers)
    return true;

  /* There were too few triangles for it to help. */
  allow_slivers(fit);
  return triangulate(fit, budget, most_points);
}

/* Finds or makes the point at a face's corner. `uids` has the point of each site and then of each
 * wedge, or 0 while there is none. */
static bool find_point(const Fit *fit, int site, Corner corner, uint32_t *uids, Mesh *mesh,
                       uint32_t *index) {
  size_t slot =
      corner.wedge == NO_WEDGE ? (size_t)site : fit->mesh.sites.count + (size_t)corner.wedge;
  if (!uids[slot]) {
    uids[slot] = (uint32_t)mesh->points.count + 1;
    Site at = fit->mesh.sites.items[site];
    MeshPoint point = {uids[slot], .x = (uint16_t)at.x, .y = (uint16_t)at.y};
    direction_store(&point, corner.normal);
    if (!array_push(&mesh->points, point))
      return false;
  }
  *index = uids[slot] - 1;
  return true;
}

static bool add_yielding_points(const Fit *fit, const Face *face, uint32_t *uids, Mesh *mesh) {
  for (int i = 0; i < 3; i++) {
    Corner corner = corner_of(fit, face, i);
    uint32_t index;
    if (corner.yields && !find_point(fit, face->corners[i], corner, uids, mesh, &index))
      return false;
  }
  return true;
}

static bool add_triangle(const Fit *fit, const Face *face, uint32_t *uids, Mesh *mesh) {
  MeshTriangle triangle = {0};
  for (int i = 0; i < 3; i++)
    if (!find_point(fit, face->corners[i], corner_of(fit, face, i), uids, mesh,
                    &triangle.points[i]))
      return false;
  return array_push(&mesh->triangles, triangle);
}

static bool keep_needed(const Fit *fit, Mesh *mesh) {
  uint32_t *uids = calloc(fit->mesh.sites.count + 2 * fit->mesh.ties.count + 1, sizeof *uids);
  bool ok = uids != NULL;

  /* A pixel on a seam goes to the later triangle, and triangles are sorted by their lowest point.
   * So one side's points come first, lest the sides win by turns and leave teeth. */
  for (size_t face = 0; ok && face < fit->costs.count; face++) {
    if (fit->costs.items[face].is_needed)
      ok = add_yielding_points(fit, &fit->mesh.faces.items[face], uids, mesh);
  }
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
  if (!step_lines_trace(&fit->seams.steps, fit->form, fit->error))
    return false;

  size_t most_points = syntax == MESH_SHASTINA ? MESH_SHASTINA_POINTS : LIMIT_MESH_POINTS;
  if (!triangulate_without_slivers(fit, budget, most_points))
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
  seams_free(&fit.seams);
  free(fit.zones.values);
  free(fit.costs.items);
  free(fit.queue.items);
  return ok;
}
