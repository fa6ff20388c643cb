/* A piece as areas of one paint, with the drawn lines shared out between them. */
#pragma once

#include "form/parts/piece.h"
#include "image/raster/components.h"
#include "image/raster/nearest.h"

typedef struct {
  Components areas; /* every pixel that is inside has one, and their bounds are of plain paint */
  Rgba *colours;    /* of each area */
  Reach *to_paint;  /* from each pixel to the nearest that is plain paint: no line, and no blend */
  Plane ink;        /* 1 in a line */
  bool is_blank;    /* there is nothing to tell apart, or too much; the rest is then not set */
} Regions;

/* The caller frees them even after a failure. */
bool regions_find(Regions *regions, const Piece *piece, Error *error);
void regions_free(Regions *regions);

static inline uint32_t regions_paint_near(const Regions *regions, uint32_t pixel) {
  return (uint32_t)reach_end(regions->to_paint[pixel], pixel, regions->ink.width);
}
