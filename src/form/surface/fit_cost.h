/* How badly one triangle stands for a surface, and where a new point would help most. */
#pragma once

#include "form/surface/form.h"
#include "form/surface/triangulation.h"

typedef struct {
  bool is_needed; /* it covers a pixel of the silhouette */
  double cost;
  int column, row;
} FitCost;

/* Marks the silhouette, and the margin around it that a mesh may cover for free. */
bool fit_cost_zones(const Surface *surface, Plane *zones, Error *error);

FitCost fit_cost_of(const Surface *surface, const Plane *zones, const Site corners[3]);
