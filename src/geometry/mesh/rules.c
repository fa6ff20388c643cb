/* The rules that both syntaxes share. The time taken grows in step with the mesh. */
#include "geometry/mesh/validation.h"

#include <stdio.h>
#include <stdlib.h>

#define NO_EDGE UINT32_MAX

/* A point as a triangle names it: its index in Shastina, its uid in JSON. */
static MeshLabel vertex_label(const Mesh *mesh, uint32_t point) {
  MeshLabel label;
  if (mesh->syntax == MESH_JSON)
    snprintf(label.text, sizeof label.text, "\"%x\"", mesh->points.items[point].uid);
  else
    snprintf(label.text, sizeof label.text, "%u", point);
  return label;
}

static uint32_t uid_at(const Mesh *mesh, const MeshTriangle *triangle, int corner) {
  return mesh->points.items[triangle->points[corner]].uid;
}

/* Whether each of its vertices is a point of the mesh. */
static bool is_resolved(const MeshTriangle *triangle) {
  const uint32_t *points = triangle->points;
  return points[0] != MESH_NO_POINT && points[1] != MESH_NO_POINT && points[2] != MESH_NO_POINT;
}

/* Whether each of its vertices has a location, so that its area is known. */
static bool is_placed(const Mesh *mesh, const MeshTriangle *triangle) {
  if (!is_resolved(triangle))
    return false;
  for (int corner = 0; corner < 3; corner++)
    if (mesh->points.items[triangle->points[corner]].unplaced)
      return false;
  return true;
}

static void check_normal(const Mesh *mesh, size_t index, MeshValidation *validation) {
  const MeshPoint *point = &mesh->points.items[index];
  if (point->norma == MESH_UNIT)
    validation_fault(validation, REPAIRABLE, point->offset,
                     "%s: the angle (norma) may be at most 16383; write a full turn as 0",
                     mesh_point_label(mesh, index).text);
  else if (!point->normd && point->norma)
    validation_fault(validation, REPAIRABLE, point->offset,
                     "%s: the tilt (normd) is 0, so the angle (norma) must be 0 too, not %d",
                     mesh_point_label(mesh, index).text, point->norma);
}

static bool check_points(const Mesh *mesh, MeshValidation *validation, Error *error) {
  bool *used = calloc(mesh->points.count + 1, sizeof *used);
  if (!used)
    return fail_memory(error);

  ARRAY_EACH (triangle, &mesh->triangles)
    for (int corner = 0; corner < 3; corner++)
      if (triangle->points[corner] != MESH_NO_POINT)
        used[triangle->points[corner]] = true;

  for (size_t i = 0; i < mesh->points.count; i++) {
    const MeshPoint *point = &mesh->points.items[i];
    check_normal(mesh, i, validation);
    /* Where a uid could not be read, nobody knows which points were meant. */
    if (!used[i] && point->uid && !validation->has_unreadable_vertices)
      validation_fault(validation, REPAIRABLE, point->offset,
                       "%s is an orphan: no triangle uses it", mesh_point_label(mesh, i).text);
  }
  free(used);
  return true;
}

/* The first corner whose point is also the next corner's, or -1. */
static int repeated_corner(const MeshTriangle *triangle) {
  for (int corner = 0; corner < 3; corner++)
    if (triangle->points[corner] == triangle->points[(corner + 1) % 3])
      return corner;
  return -1;
}

static int lowest_corner(const Mesh *mesh, const MeshTriangle *triangle) {
  int lowest = 0;
  for (int corner = 1; corner < 3; corner++)
    if (uid_at(mesh, triangle, corner) < uid_at(mesh, triangle, lowest))
      lowest = corner;
  return lowest;
}

static void check_shape(const Mesh *mesh, size_t index, MeshValidation *validation) {
  const MeshTriangle *triangle = &mesh->triangles.items[index];
  const uint32_t *points = triangle->points;
  int repeated = repeated_corner(triangle);
  if (repeated >= 0) {
    validation_fault(validation, REPAIRABLE, triangle->offset,
                     "%s uses point %s twice: its three vertices must be distinct",
                     mesh_triangle_label(mesh, index).text,
                     vertex_label(mesh, points[repeated]).text);
    return;
  }

  int lowest = lowest_corner(mesh, triangle);
  if (lowest != 0)
    validation_fault(validation, REPAIRABLE, triangle->offset,
                     "%s must have its lowest vertex, %s, as the first vertex",
                     mesh_triangle_label(mesh, index).text,
                     vertex_label(mesh, points[lowest]).text);

  if (!is_placed(mesh, triangle))
    return;
  int64_t area = mesh_signed_area(mesh, triangle);
  if (area == 0)
    validation_fault(validation, REPAIRABLE, triangle->offset,
                     "%s has zero area: its vertices are colinear, on one line",
                     mesh_triangle_label(mesh, index).text);
  if (area < 0)
    validation_fault(validation, REPAIRABLE, triangle->offset,
                     "%s runs clockwise, but its winding must be counter-clockwise: swap %s and %s",
                     mesh_triangle_label(mesh, index).text,
                     vertex_label(mesh, points[(lowest + 1) % 3]).text,
                     vertex_label(mesh, points[(lowest + 2) % 3]).text);
}

static uint64_t sort_key(const Mesh *mesh, const MeshTriangle *triangle) {
  return (uint64_t)uid_at(mesh, triangle, 0) << 32 | uid_at(mesh, triangle, 1);
}

static void check_order(const Mesh *mesh, size_t index, MeshValidation *validation) {
  const MeshTriangle *triangle = &mesh->triangles.items[index];
  if (index == 0 || !is_resolved(triangle - 1))
    return;

  if (sort_key(mesh, triangle) < sort_key(mesh, triangle - 1))
    validation_fault(
        validation, REPAIRABLE, triangle->offset,
        "%s is out of order: triangles must be sorted by their first vertex, then their "
        "second, so it belongs before %s",
        mesh_triangle_label(mesh, index).text, mesh_triangle_label(mesh, index - 1).text);
}

/* Edge e of the mesh leaves corner e % 3 of triangle e / 3. Every triangle is taken as if it ran
 * counter-clockwise, so that one wrong winding is not reported again for each of its edges. */
typedef struct {
  uint32_t *from; /* the point that each edge leaves; MESH_NO_POINT in a triangle with no area */
  uint32_t *twin; /* the first earlier edge between the same points in the same direction */
} Edges;

/* Steps around a triangle from the start of an edge. */
enum { EDGE_END = 1, EDGE_OPPOSITE = 2 };

static uint32_t edge_point(const Edges *edges, uint32_t edge, uint32_t steps) {
  return edges->from[edge - edge % 3 + (edge + steps) % 3];
}

static void orient_edges(const Mesh *mesh, Edges *edges) {
  for (size_t i = 0; i < mesh->triangles.count; i++) {
    const MeshTriangle *triangle = &mesh->triangles.items[i];
    int64_t area = is_placed(mesh, triangle) ? mesh_signed_area(mesh, triangle) : 0;
    for (size_t corner = 0; corner < 3; corner++) {
      size_t oriented = area > 0 ? corner : 2 - corner;
      edges->from[3 * i + corner] = area ? triangle->points[oriented] : MESH_NO_POINT;
      edges->twin[3 * i + corner] = NO_EDGE;
    }
  }
}

/* Chains the edges that leave each point, then looks in each chain for a repeated end. */
static bool find_twins(const Mesh *mesh, Edges *edges) {
  size_t point_count = mesh->points.count;
  size_t edge_count = 3 * mesh->triangles.count;
  uint32_t *first = malloc((2 * point_count + edge_count + 1) * sizeof *first);
  if (!first)
    return false;
  uint32_t *arriving = first + point_count; /* at each point, from the latest chain to reach it */
  uint32_t *next = arriving + point_count;

  for (size_t i = 0; i < point_count; i++) {
    first[i] = NO_EDGE;
    arriving[i] = NO_EDGE;
  }

  /* Backward, so that each chain is in the order of the file. */
  for (uint32_t edge = (uint32_t)edge_count; edge-- > 0;) {
    uint32_t from = edges->from[edge];
    if (from == MESH_NO_POINT)
      continue;
    next[edge] = first[from];
    first[from] = edge;
  }

  for (size_t point = 0; point < point_count; point++) {
    for (uint32_t edge = first[point]; edge != NO_EDGE; edge = next[edge]) {
      uint32_t *earlier = &arriving[edge_point(edges, edge, EDGE_END)];
      if (*earlier != NO_EDGE && edges->from[*earlier] == point)
        edges->twin[edge] = *earlier;
      else
        *earlier = edge;
    }
  }
  free(first);
  return true;
}

/* " (line 7)", to follow the label of a second item in a message. Empty without a text. */
static MeshLabel line_label(const MeshValidation *validation, size_t offset) {
  MeshLabel label = {""};
  if (validation->text)
    snprintf(label.text, sizeof label.text, " (line %d)", text_line_at(validation->text, offset));
  return label;
}

static void check_edges(const Mesh *mesh, const Edges *edges, uint32_t index,
                        MeshValidation *validation) {
  size_t offset = mesh->triangles.items[index].offset;
  for (uint32_t edge = 3 * index; edge < 3 * index + 3; edge++) {
    uint32_t twin = edges->twin[edge];
    if (twin == NO_EDGE)
      continue;

    MeshLabel self = mesh_triangle_label(mesh, index);
    MeshLabel other = mesh_triangle_label(mesh, twin / 3);
    if (edge_point(edges, edge, EDGE_OPPOSITE) == edge_point(edges, twin, EDGE_OPPOSITE)) {
      validation_fault(validation, REPAIRABLE, offset,
                       "%s repeats %s, and so each of its directed edges", self.text, other.text);
      return;
    }

    MeshLabel other_line = line_label(validation, mesh->triangles.items[twin / 3].offset);
    validation_fault(validation, NEEDS_AUTHOR, offset,
                     "%s overlaps %s%s: both have the directed edge from %s to %s", self.text,
                     other.text, other_line.text, vertex_label(mesh, edges->from[edge]).text,
                     vertex_label(mesh, edge_point(edges, edge, EDGE_END)).text);
  }
}

static bool check_triangles(const Mesh *mesh, MeshValidation *validation, Error *error) {
  size_t edge_count = 3 * mesh->triangles.count;
  Edges edges = {.from = calloc(2 * edge_count + 1, sizeof *edges.from)};
  if (!edges.from)
    return fail_memory(error);
  edges.twin = edges.from + edge_count;

  orient_edges(mesh, &edges);
  if (!find_twins(mesh, &edges)) {
    free(edges.from);
    return fail_memory(error);
  }

  for (uint32_t i = 0; i < mesh->triangles.count; i++) {
    if (!is_resolved(&mesh->triangles.items[i]))
      continue;
    check_shape(mesh, i, validation);
    check_edges(mesh, &edges, i, validation);
    check_order(mesh, i, validation);
  }
  free(edges.from);
  return true;
}

static bool may_have_area(const Mesh *mesh) {
  ARRAY_EACH (triangle, &mesh->triangles)
    if (!is_placed(mesh, triangle) || mesh_signed_area(mesh, triangle) != 0)
      return true;
  return false;
}

bool mesh_apply_rules(const Mesh *mesh, MeshValidation *validation, Error *error) {
  if (!check_triangles(mesh, validation, error))
    return false;
  if (!check_points(mesh, validation, error))
    return false;

  if (mesh->points.count && !may_have_area(mesh))
    validation_fault(
        validation, NEEDS_AUTHOR, mesh->points.items[0].offset,
        "every point is an orphan, as no triangle has an area: a repair would leave nothing");
  return true;
}
