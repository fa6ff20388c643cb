/* A scene as it is looked at: faces, outlines, arrows and crosses, in world space. */
#pragma once

#include "geometry/scene/scene.h"

/* An element is a line or a face. Its value is its number of corners. */
typedef enum { ELEMENT_LINE = 2, ELEMENT_TRIANGLE, ELEMENT_QUAD } ElementKind;

/* What is seen of one use of one node. */
typedef struct {
  const char *name; /* "strip", "box", "ray" or "point" */
  uint32_t colour;
  const Vec3 *points; /* all finite; a ray's start with its two ends */
  size_t point_count;
  ElementKind element_kind;
  size_t element_count;
  const uint8_t *indices; /* NULL for a strip */
} VisibleShape;

/* Which of its points is this corner of this element. */
size_t visible_shape_index(const VisibleShape *shape, size_t element, int corner);

typedef struct {
  /* The shape and its points last only for the call. False ends the walk. */
  bool (*visit)(void *context, const VisibleShape *shape, Error *error);
  void *context;
  bool has_boxes;     /* the bounding boxes too */
  double cross_reach; /* from the middle of a point's cross to each tip */
} ShapeVisitor;

bool scene_visit_shapes(const Scene *scene, const ShapeVisitor *visitor, Error *error);
