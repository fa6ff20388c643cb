/* Tells a stray transparent pixel from a hole that was drawn. */
#pragma once

#include "form/parts/sources.h"
#include "image/raster/plane.h"

/* Covers each speck that lies deep in the shape. `is_hard` says that the art may be pixel art,
 * where a single pixel can be meant. */
bool pinholes_fill(Plane *coverage, const FormSources *sources, bool is_hard, Error *error);
