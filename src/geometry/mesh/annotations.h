/* What a mesh file holds beside the mesh: comments in Shastina, other properties in JSON. They are
 * kept when the mesh is written in the same syntax again. */
#pragma once

#include "geometry/mesh/mesh.h"

/* Owners that are no point or triangle. */
#define ANNOTATION_AT_START 0U
#define ANNOTATION_AT_END UINT32_MAX

typedef struct {
  uint32_t owner;    /* the offset of the point or triangle that it belongs to */
  const char *start; /* in the text, which must outlive this */
  int size;
  bool is_trailing; /* a comment on its owner's line, not above it */
  bool is_written;  /* set by mesh_format, so a list serves for one writing only */
} Annotation;

/* Sorted by owner. */
typedef ARRAY(Annotation) Annotations;

/* `mesh` must be as it was read from `text`. The caller frees the items, even after a failure. */
bool mesh_collect_annotations(const Mesh *mesh, const Text *text, Annotations *annotations,
                              Error *error);
