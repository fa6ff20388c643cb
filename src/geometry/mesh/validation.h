/* Reads a mesh that may break rules, and finds every rule that it breaks. */
#pragma once

#include "geometry/mesh/mesh.h"

typedef enum { NEEDS_AUTHOR, REPAIRABLE } Remedy;

/* The caller sets the first two members and zeroes the rest. */
typedef struct {
  const Text *text;         /* NULL for a draft, whose messages then have no place and no hint */
  const Reporter *reporter; /* if set, it hears of every fault */
  size_t faults;
  size_t repairable;            /* how many of the faults */
  Message first;                /* the first that needs the author, or else the first of all */
  bool has_wrong_counts;        /* in %dim */
  bool has_late_points;         /* defined after a triangle that uses them */
  bool has_unreadable_vertices; /* so any point may be one that a triangle meant */
} MeshValidation;

/* Fails only where reading cannot go on: bad syntax, a limit, or no memory. Otherwise the mesh is
 * the caller's to free, and is valid if the validation counts no faults. */
bool mesh_validate(Mesh *mesh, MeshValidation *validation, Error *error);

/* The same for a draft: a mesh that was made in memory, of which `mesh` becomes a copy. Its indices
 * must be in range and its counts within the limits. Messages name its parts as in JSON. */
bool mesh_validate_draft(Mesh *mesh, const Mesh *draft, MeshValidation *validation, Error *error);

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

/* Each adds to an empty mesh, which the caller frees even after a failure. */
bool mesh_read_shastina(Mesh *mesh, const Text *text, MeshValidation *validation, Error *error);
bool mesh_read_json(Mesh *mesh, const Text *text, MeshValidation *validation, Error *error);

/* Fails only without memory: a broken rule is a fault of the validation. */
bool mesh_apply_rules(const Mesh *mesh, MeshValidation *validation, Error *error);
