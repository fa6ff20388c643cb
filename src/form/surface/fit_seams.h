/* Seams: sides of a triangulation that follow a form's steps, with a normal for either side. */
#pragma once

#include "form/surface/step_lines.h"
#include "form/surface/triangulation.h"

/* What a seam is like at the site that one of the triangulation's ties leaves. */
typedef struct {
  const StepNode *node;
  bool runs_forward; /* along the node's line */
} SeamEnd;

typedef struct {
  StepLines steps;
  ARRAY(SeamEnd) ends; /* one for each tie */
} Seams;

/* The seams at a site divide the faces around it into wedges, each with a point of its own. */
enum { NO_WEDGE = -1 };

typedef struct {
  Vec3 normal;
  int wedge;   /* under twice the count of ties; NO_WEDGE away from seams */
  bool yields; /* the pixels exactly on the seam belong to the other side */
} Corner;

/* Lays seams in a new triangulation, through about `most_nodes` of the steps' nodes at most, and
 * marks the pixels along them in `zones`. False if memory runs out. */
bool seams_lay(Seams *seams, size_t most_nodes, Triangulation *mesh, Plane *zones);

Corner seams_corner(const Seams *seams, const Form *form, const Triangulation *mesh,
                    const Face *face, int corner);

void seams_free(Seams *seams);
