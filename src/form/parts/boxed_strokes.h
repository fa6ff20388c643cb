/* The strokes that draw or erase an edge, with boxes round them, so that what lies far from one
 * need not look at its points. Positions are in pixels of the picture. */
#pragma once

#include "form/parts/corrections.h"
#include "image/raster/rectangle.h"

typedef struct {
  const Stroke *stroke; /* borrowed */
  Rectangle box;
  Rectangle *stretches; /* a box for every few segments */
} BoxedStroke;

typedef ARRAY(BoxedStroke) BoxedStrokes;

/* Adds them in their order. The caller frees them even after a failure. */
bool boxed_strokes_make(BoxedStrokes *strokes, const Corrections *corrections, Error *error);
void boxed_strokes_free(BoxedStrokes *strokes);

/* False only if all of the stroke is further from the place than `reach`. */
bool stroke_may_reach(const BoxedStroke *boxed, Rectangle place, float reach);

/* Exact within `reach`. Beyond that it may be too large, or infinite. */
float stroke_distance(const BoxedStroke *boxed, Point point, float reach);
