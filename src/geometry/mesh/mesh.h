/* A mesh of surface normals: the one model behind the Shastina and JSON syntaxes. */
#pragma once

#include "base/array.h"
#include "base/text.h"

enum {
  MESH_UNIT = 16384, /* the side of the square, a full tilt, and a full turn */
  MESH_LARGEST_UID = 0x3fffffff,
  MESH_SHASTINA_POINTS = MESH_UNIT + 1, /* an index there is a number from 0 to MESH_UNIT */
};

/* Stands for a vertex that a faulty file names but does not define. */
#define MESH_NO_POINT UINT32_MAX

typedef enum { MESH_SHASTINA, MESH_JSON } MeshSyntax;

typedef struct {
  uint32_t uid;          /* in Shastina, the index plus one */
  uint16_t normd, norma; /* the normal's tilt, and its angle from the right toward the top */
  uint16_t x, y;         /* from the bottom left */
  uint32_t offset;       /* in the text that it was read from */
  bool unplaced;         /* a faulty file gave no usable location */
} MeshPoint;

typedef struct {
  uint32_t points[3]; /* indices */
  uint32_t offset;    /* in the text that it was read from */
} MeshTriangle;

/* In a valid mesh:
 * - Points are sorted by uid, no two share one, and a triangle uses each.
 * - No number of a point is over MESH_UNIT. norma is under it, and is 0 where normd is.
 * - A triangle has an area, runs counter-clockwise, and starts at its lowest point.
 * - Triangles are sorted by their first two points, and no two share a directed edge.
 * A mesh owns its arrays and does not point into its text. A zeroed one is empty. */
typedef struct {
  ARRAY(MeshPoint) points;
  ARRAY(MeshTriangle) triangles;
  MeshSyntax syntax;
  bool has_other_properties; /* in JSON, beyond those of a mesh */
} Mesh;

/* The pixel that a coordinate lands on, counted from the same side. */
static inline int mesh_pixel_of(int coordinate, int size) {
  return (int)((int64_t)coordinate * (size - 1) / MESH_UNIT);
}

/* Reads either syntax and enforces every rule. The error names one that is broken, and the mesh is
 * then left empty. */
bool mesh_parse(Mesh *mesh, const Text *text, Error *error);
bool mesh_load(Mesh *mesh, const char *path, Error *error);
void mesh_free(Mesh *mesh);

/* Twice the triangle's area: positive if it runs counter-clockwise. */
int64_t mesh_signed_area(const Mesh *mesh, const MeshTriangle *triangle);
