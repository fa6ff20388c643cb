/* How badly one triangle stands for a form, and where a new point would help most. */
#pragma once

#include "form/surface/form.h"
#include "form/surface/triangulation.h"

typedef struct {
  bool is_needed; /* it covers a pixel of the silhouette */
  double cost;
  int column, row;
} FitCost;

/* Marks the silhouette, and the margin around it that a mesh may cover for free. */
bool fit_cost_zones(const Form *form, Plane *zones, Error *error);

FitCost fit_cost_of(const Form *form, const Plane *zones, const Site corners[3]);
