/* A scene as it is looked at: faces, outlines, arrows and crosses, in world space. */
#pragma once

#include "geometry/scene/scene.h"

typedef struct {
  const char *name; /* "strip", "box", "ray" or "point" */
  uint32_t colour;
  const Vec3 *points;
  size_t point_count;
  int corners; /* of each part: 2 for lines, 3 or 4 for faces */
  size_t part_count;
  const uint8_t *indices; /* NULL for a strip */
} Figure;

/* Which of its points is this corner of this part. */
size_t figure_point(const Figure *figure, size_t part, int corner);

typedef struct {
  bool (*visit)(void *context, const Figure *figure, Error *error);
  void *context;
  bool has_boxes;     /* the bounding boxes too */
  double cross_reach; /* from the middle of a point's cross to each tip */
} FigureVisitor;

bool scene_visit_figures(const Scene *scene, const FigureVisitor *visitor, Error *error);
