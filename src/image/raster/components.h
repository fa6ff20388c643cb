/* The connected areas of a picture. */
#pragma once

#include "base/array.h"
#include "image/raster/plane.h"
#include "image/raster/rectangle.h"

/* A pixel is in no area without the first. A link counts only between two pixels that have it. */
enum { IN_AREA = 1, LINKED_TO_LEFT = 2, LINKED_TO_ABOVE = 4 };

typedef struct {
  Rectangle bounds;
  size_t area;
} Component;

/* They are numbered from 1, in the order of their first pixels. */
typedef struct {
  uint32_t *numbers;      /* for each pixel; 0 is none */
  ARRAY(Component) items; /* by number, so the first stands for none */
} Components;

/* `links` has those flags for each pixel. The caller frees the result even after a failure. */
bool components_find(Components *components, const Plane *links, Error *error);
void components_free(Components *components);

/* Turns coverage into the links between all neighbours that are inside. */
void links_of_coverage(Plane *coverage);
