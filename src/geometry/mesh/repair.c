/* One pass for each kind of mend, in an order in which none undoes an earlier one. */
#include "geometry/mesh/repair.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  Mesh *mesh;
  const Text *text; /* may be NULL if there is no reporter */
  const Reporter *reporter;
} Repair;

/* A note gives the places of no more items than fit on a line. */
enum { MOST_PLACES = 6 };

/* The items that one kind of mend has touched. */
typedef struct {
  size_t count;
  uint32_t offsets[MOST_PLACES]; /* of the first few */
} Tally;

static void tally_add(Tally *tally, uint32_t offset) {
  if (tally->count < MOST_PLACES)
    tally->offsets[tally->count] = offset;
  tally->count++;
}

static void note_tally(const Repair *repair, const Tally *tally, const char *verb, const char *noun,
                       const char *rest) {
  if (!repair->reporter || !tally->count)
    return;

  Message message;
  message_set(&message, MESSAGE_NOTE, repair->text->path, "%s %zu %s%s%s", verb, tally->count, noun,
              plural(tally->count), rest);
  for (size_t i = 0; i < MIN(tally->count, MOST_PLACES); i++) {
    Message place;
    message_locate(&place, (Place){repair->text, tally->offsets[i]});
    message_append(&message, "%s%d:%d", i ? ", " : ", at ", place.line, place.column);
  }
  if (tally->count > MOST_PLACES)
    message_append(&message, ", ...");
  report(repair->reporter, &message);
}

static void note(const Repair *repair, const char *text) {
  if (!repair->reporter)
    return;

  Message message;
  message_set(&message, MESSAGE_NOTE, repair->text->path, "%s", text);
  report(repair->reporter, &message);
}

static void mend_angles(const Repair *repair) {
  Tally zero_normals = {0};
  Tally full_turns = {0};
  ARRAY_EACH (point, &repair->mesh->points) {
    if (!point->normd && point->norma) {
      tally_add(&zero_normals, point->offset);
      point->norma = 0;
    } else if (point->norma >= MESH_UNIT) {
      tally_add(&full_turns, point->offset);
      point->norma = 0;
    }
  }

  note_tally(repair, &zero_normals, "cleared the angle of", "zero normal", "");
  note_tally(repair, &full_turns, "wrote", "angle", " of a full turn as 0");
}

/* `moved_to` gives each point's new index. */
static void renumber(Mesh *mesh, const uint32_t *moved_to) {
  ARRAY_EACH (triangle, &mesh->triangles)
    for (int corner = 0; corner < 3; corner++)
      triangle->points[corner] = moved_to[triangle->points[corner]];
}

static int compare_uids(const void *a, const void *b) {
  return (int)((const MeshPoint *)a)->uid - (int)((const MeshPoint *)b)->uid;
}

static bool are_points_sorted(const Mesh *mesh) {
  for (size_t i = 1; i < mesh->points.count; i++)
    if (mesh->points.items[i - 1].uid >= mesh->points.items[i].uid)
      return false;
  return true;
}

/* `scratch` has room for each point: first for its uid, then for its new index. */
static void sort_points(const Repair *repair, uint32_t *scratch) {
  Mesh *mesh = repair->mesh;
  if (are_points_sorted(mesh))
    return;

  MeshPoint *points = mesh->points.items;
  size_t count = mesh->points.count;
  for (size_t i = 0; i < count; i++)
    scratch[i] = points[i].uid;
  qsort(points, count, sizeof *points, compare_uids);

  for (size_t i = 0; i < count; i++) {
    MeshPoint wanted = {.uid = scratch[i]};
    const MeshPoint *found = bsearch(&wanted, points, count, sizeof *points, compare_uids);
    assert(found);
    scratch[i] = (uint32_t)(found - points);
  }
  renumber(mesh, scratch);
  note(repair, "sorted the points into the order of their uids");
}

static bool starts_at_lowest(const MeshTriangle *triangle) {
  return triangle->points[0] <= MIN(triangle->points[1], triangle->points[2]);
}

static void rotate_to_lowest(MeshTriangle *triangle) {
  const uint32_t *points = triangle->points;
  while (!starts_at_lowest(triangle))
    *triangle = (MeshTriangle){{points[1], points[2], points[0]}, triangle->offset};
}

static void reverse_winding(MeshTriangle *triangle) {
  const uint32_t *points = triangle->points;
  *triangle = (MeshTriangle){{points[0], points[2], points[1]}, triangle->offset};
}

static void mend_shapes(const Repair *repair) {
  Mesh *mesh = repair->mesh;
  Tally flat = {0};
  Tally clockwise = {0};
  Tally rotated = {0};
  size_t kept = 0;
  ARRAY_EACH (triangle, &mesh->triangles) {
    int64_t area = mesh_signed_area(mesh, triangle);
    if (!area) {
      tally_add(&flat, triangle->offset);
      continue;
    }
    if (area < 0) {
      tally_add(&clockwise, triangle->offset);
      reverse_winding(triangle);
    }
    if (!starts_at_lowest(triangle)) {
      tally_add(&rotated, triangle->offset);
      rotate_to_lowest(triangle);
    }
    mesh->triangles.items[kept++] = *triangle;
  }
  mesh->triangles.count = kept;

  note_tally(repair, &flat, "removed", "zero-area triangle", "");
  note_tally(repair, &clockwise, "reversed the winding of", "clockwise triangle", "");
  note_tally(repair, &rotated, "made the lowest vertex the first vertex of", "triangle", "");
}

/* Of two equal triangles the earlier in the file comes first, and is the one kept. */
static int compare_triangles(const void *a, const void *b) {
  const MeshTriangle *first = a;
  const MeshTriangle *second = b;
  for (int corner = 0; corner < 3; corner++)
    if (first->points[corner] != second->points[corner])
      return first->points[corner] < second->points[corner] ? -1 : 1;
  return (first->offset > second->offset) - (first->offset < second->offset);
}

void mesh_sort_triangles(Mesh *mesh) {
  ARRAY_EACH (triangle, &mesh->triangles)
    rotate_to_lowest(triangle);
  if (mesh->triangles.count)
    qsort(mesh->triangles.items, mesh->triangles.count, sizeof(MeshTriangle), compare_triangles);
}

static void sort_and_remove_repeats(const Repair *repair) {
  Mesh *mesh = repair->mesh;
  mesh_sort_triangles(mesh);

  Tally repeats = {0};
  size_t kept = 0;
  bool has_moved = false;
  ARRAY_EACH (triangle, &mesh->triangles) {
    if (kept > 0) {
      const MeshTriangle *previous = &mesh->triangles.items[kept - 1];
      if (!memcmp(triangle->points, previous->points, sizeof triangle->points)) {
        tally_add(&repeats, triangle->offset);
        continue;
      }
      has_moved |= triangle->offset < previous->offset;
    }
    mesh->triangles.items[kept++] = *triangle;
  }
  mesh->triangles.count = kept;

  note_tally(repair, &repeats, "removed", "repeated triangle", "");
  if (has_moved)
    note(repair, "sorted the triangles into order");
}

/* `scratch` has room for each point: first for whether it is used, then for its new index. */
static void remove_orphans(const Repair *repair, uint32_t *scratch) {
  Mesh *mesh = repair->mesh;
  memset(scratch, 0, mesh->points.count * sizeof *scratch);
  ARRAY_EACH (triangle, &mesh->triangles)
    for (int corner = 0; corner < 3; corner++)
      scratch[triangle->points[corner]] = true;

  Tally orphans = {0};
  uint32_t kept = 0;
  for (size_t i = 0; i < mesh->points.count; i++) {
    MeshPoint point = mesh->points.items[i];
    if (!scratch[i]) {
      tally_add(&orphans, point.offset);
      continue;
    }
    if (mesh->syntax == MESH_SHASTINA)
      point.uid = kept + 1;
    scratch[i] = kept;
    mesh->points.items[kept++] = point;
  }
  mesh->points.count = kept;

  renumber(mesh, scratch);
  note_tally(repair, &orphans, "removed", "orphan point", "");
}

bool mesh_repair(Mesh *mesh, const MeshValidation *validation, const Reporter *reporter,
                 Error *error) {
  assert(validation->faults == validation->repairable);
  assert(validation->text || !reporter);

  uint32_t *scratch = calloc(mesh->points.count + 1, sizeof *scratch);
  if (!scratch)
    return fail_memory(error);

  /* These two are faults of the text alone, which writing the mesh mends. */
  Repair repair = {mesh, validation->text, reporter};
  if (validation->has_wrong_counts)
    note(&repair, "corrected the counts in %dim");
  if (validation->has_late_points)
    note(&repair, "moved points before the triangles that use them");

  mend_angles(&repair);
  sort_points(&repair, scratch);
  mend_shapes(&repair);
  sort_and_remove_repeats(&repair);
  remove_orphans(&repair, scratch);
  free(scratch);
  return true;
}
