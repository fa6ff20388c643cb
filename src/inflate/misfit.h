/* How badly one triangle stands for a surface, and where a new point would help most. */
#pragma once

#include "inflate/surface.h"
#include "inflate/triangulation.h"

typedef struct {
  bool is_needed; /* it covers a pixel of the silhouette */
  double cost;
  int column, row;
} Misfit;

/* Marks the silhouette, and the margin around it that a mesh may cover for free. */
bool misfit_zones(const Surface *surface, Plane *zones, Error *error);

Misfit misfit_of(const Surface *surface, const Plane *zones, const Site corners[3]);
