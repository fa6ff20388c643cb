/* The multigrid steps of the balloon's solver. `levels` runs from fine to coarse. */
#pragma once

#include "form/surface/poisson_level.h"

/* Roughly solves the first level for its source, into its solution. Returns their dot product. */
double poisson_v_cycle(const Level *levels, int count);

/* Makes the first level's f from its source and from the second level's solution, if any. */
void poisson_refine(const Level *levels, int count);
