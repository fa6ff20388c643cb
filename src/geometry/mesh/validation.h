/* Reads a mesh that may break rules, and finds every rule that it breaks. */
#pragma once

#include "geometry/mesh/mesh.h"

typedef enum { NEEDS_AUTHOR, REPAIRABLE } Remedy;

typedef struct {
  const Text *text;
  const Reporter *reporter; /* if set, it hears of every fault */
  size_t faults, repairable;
  Message first; /* the first that needs the author, or else the first of all */
  bool has_wrong_counts, has_late_points, has_unreadable_vertices;
} MeshValidation;

/* Fails only where reading cannot go on: bad syntax, a limit, or no memory. Otherwise the mesh is
 * the caller's to free, and is valid if the validation counts no faults. */
bool mesh_validate(Mesh *mesh, MeshValidation *validation, Error *error);

/* Fails, with one error, if there are faults that will not be repaired. */
bool mesh_validation_accept(const MeshValidation *validation, bool repairs, Error *error);

/* The rest is for the readers and the rules. */

void validation_fault(MeshValidation *validation, Remedy remedy, size_t offset, const char *format,
                      ...) PRINTF_LIKE(4, 5);

/* How a message names a part of the mesh: "triangle 3" in Shastina, "tris[3]" in JSON. */
typedef struct {
  char text[32];
} MeshLabel;

MeshLabel mesh_point_label(const Mesh *mesh, size_t index);
MeshLabel mesh_triangle_label(const Mesh *mesh, size_t index);

bool mesh_read_shastina(Mesh *mesh, MeshValidation *validation, Error *error);
bool mesh_read_json(Mesh *mesh, MeshValidation *validation, Error *error);
bool mesh_apply_rules(const Mesh *mesh, MeshValidation *validation, Error *error);
