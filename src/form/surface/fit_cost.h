/* How badly one triangle stands for a form, and where a new point would help most. */
#pragma once

#include "form/surface/form.h"
#include "form/surface/triangulation.h"

/* Points on the margin's rim make an outline whose sides stay clear of the silhouette. A seam's
 * pixels are in the silhouette too, but their normals may be of either side, or a blend. */
typedef enum { ZONE_FAR, ZONE_NEAR, ZONE_RIM, ZONE_MARGIN, ZONE_SILHOUETTE, ZONE_SEAM } Zone;

typedef struct {
  bool is_needed; /* it covers a pixel of the silhouette */
  int sliver;     /* if it is needed and thin, how many pixels it runs far from the silhouette */
  double cost;
  double urgency; /* of splitting it */
  int column, row;
} FitCost;

typedef struct {
  Site corners[3];
  Vec3 normals[3];
} FitTriangle;

/* Marks the silhouette, and the margin around it that a mesh may cover for free. */
bool fit_cost_zones(const Form *form, Plane *zones, Error *error);

/* A sliver covers few pixels, so it costs little. `shuns_slivers` makes it urgent all the same. */
FitCost fit_cost_of(const Form *form, const Plane *zones, const FitTriangle *triangle,
                    bool shuns_slivers);
