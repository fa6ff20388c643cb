#include "geometry/mesh/repair.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  Mesh *mesh;
  const Text *text;
  const Reporter *reporter;
} Repair;

/* The items that one kind of mend has touched. The first few are named in its note. */
typedef struct {
  size_t count;
  uint32_t offsets[6];
} Tally;

static void tally(Tally *tally, uint32_t offset) {
  if (tally->count < COUNT_OF(tally->offsets))
    tally->offsets[tally->count] = offset;
  tally->count++;
}

static void note(const Repair *repair, const Tally *tally, const char *verb, const char *noun,
                 const char *rest) {
  if (!tally->count)
    return;
  Message message;
  Message place;
  message_set(&message, MESSAGE_NOTE, repair->text->path, "%s %zu %s%s%s", verb, tally->count, noun,
              plural(tally->count), rest);
  for (size_t i = 0; i < MIN(tally->count, COUNT_OF(tally->offsets)); i++) {
    message_locate(&place, (Place){repair->text, tally->offsets[i]});
    message_append(&message, "%s%d:%d", i ? ", " : ", at ", place.line, place.column);
  }
  if (tally->count > COUNT_OF(tally->offsets))
    message_append(&message, ", ...");
  report(repair->reporter, &message);
}

static void note_once(const Repair *repair, bool happened, const char *text) {
  if (!happened)
    return;
  Message message;
  message_set(&message, MESSAGE_NOTE, repair->text->path, "%s", text);
  report(repair->reporter, &message);
}

static void mend_angles(const Repair *repair) {
  Tally zero_normals = {0};
  Tally full_turns = {0};
  ARRAY_EACH (point, &repair->mesh->points) {
    if (!point->norma || (point->normd && point->norma < MESH_UNIT))
      continue;
    tally(point->normd ? &full_turns : &zero_normals, point->offset);
    point->norma = 0;
  }
  note(repair, &zero_normals, "cleared the angle of", "zero normal", "");
  note(repair, &full_turns, "wrote", "angle", " of a full turn as 0");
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

static void sort_points(const Repair *repair, uint32_t *scratch) {
  Mesh *mesh = repair->mesh;
  MeshPoint *points = mesh->points.items;
  bool is_sorted = true;
  for (size_t i = 0; i < mesh->points.count; i++) {
    scratch[i] = points[i].uid;
    is_sorted &= !i || scratch[i - 1] < scratch[i];
  }
  if (is_sorted)
    return;
  qsort(points, mesh->points.count, sizeof *points, compare_uids);
  for (size_t i = 0; i < mesh->points.count; i++) {
    const MeshPoint *found = bsearch(&(MeshPoint){.uid = scratch[i]}, points, mesh->points.count,
                                     sizeof *points, compare_uids);
    scratch[i] = (uint32_t)(found - points);
  }
  renumber(mesh, scratch);
  note_once(repair, true, "sorted the points into the order of their uids");
}

static bool starts_at_lowest(const MeshTriangle *triangle) {
  return triangle->points[0] <= MIN(triangle->points[1], triangle->points[2]);
}

static void rotate_to_lowest(MeshTriangle *triangle) {
  for (const uint32_t *p = triangle->points; !starts_at_lowest(triangle);)
    *triangle = (MeshTriangle){{p[1], p[2], p[0]}, triangle->offset};
}

static void mend_shapes(const Repair *repair) {
  Mesh *mesh = repair->mesh;
  Tally flat = {0};
  Tally clockwise = {0};
  Tally rotated = {0};
  size_t kept = 0;
  ARRAY_EACH (triangle, &mesh->triangles) {
    const uint32_t *p = triangle->points;
    int64_t area = mesh_signed_area(mesh, triangle);
    if (!area) {
      tally(&flat, triangle->offset);
      continue;
    }
    if (area < 0) {
      tally(&clockwise, triangle->offset);
      *triangle = (MeshTriangle){{p[0], p[2], p[1]}, triangle->offset};
    }
    if (!starts_at_lowest(triangle))
      tally(&rotated, triangle->offset);
    rotate_to_lowest(triangle);
    mesh->triangles.items[kept++] = *triangle;
  }
  mesh->triangles.count = kept;
  note(repair, &flat, "removed", "zero-area triangle", "");
  note(repair, &clockwise, "reversed the winding of", "clockwise triangle", "");
  note(repair, &rotated, "made the lowest vertex the first vertex of", "triangle", "");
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
  MeshTriangle *triangles = mesh->triangles.items;
  mesh_sort_triangles(mesh);
  Tally repeats = {0};
  size_t kept = 0;
  bool has_moved = false;
  ARRAY_EACH (triangle, &mesh->triangles) {
    if (kept && !memcmp(triangle->points, triangles[kept - 1].points, sizeof triangle->points)) {
      tally(&repeats, triangle->offset);
      continue;
    }
    has_moved |= kept && triangle->offset < triangles[kept - 1].offset;
    triangles[kept++] = *triangle;
  }
  mesh->triangles.count = kept;
  note(repair, &repeats, "removed", "repeated triangle", "");
  note_once(repair, has_moved, "sorted the triangles into order");
}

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
      tally(&orphans, point.offset);
      continue;
    }
    if (mesh->syntax == MESH_SHASTINA)
      point.uid = kept + 1;
    scratch[i] = kept;
    mesh->points.items[kept++] = point;
  }
  mesh->points.count = kept;
  renumber(mesh, scratch);
  note(repair, &orphans, "removed", "orphan point", "");
}

bool mesh_repair(Mesh *mesh, const MeshValidation *validation, const Reporter *reporter,
                 Error *error) {
  uint32_t *scratch = calloc(mesh->points.count + 1, sizeof *scratch);
  if (!scratch)
    return fail_memory(error);
  Repair repair = {mesh, validation->text, reporter};
  note_once(&repair, validation->has_wrong_counts, "corrected the counts in %dim");
  note_once(&repair, validation->has_late_points,
            "moved points before the triangles that use them");
  mend_angles(&repair);
  sort_points(&repair, scratch);
  mend_shapes(&repair);
  sort_and_remove_repeats(&repair);
  remove_orphans(&repair, scratch);
  free(scratch);
  return true;
}
