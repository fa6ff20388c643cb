/* What a form is made from: decoded pictures, and the user's choices. */
#pragma once

#include "form/parts/corrections.h"
#include "image/formats/artwork.h"

enum { GREATEST_HEIGHT = 100 };

#define SHAPE_NAMES "auto|balloon|bevel"
typedef enum {
  SHAPE_BALLOON, /* the whole silhouette as one */
  SHAPE_AUTO,    /* parts, from the layers or from the flat art */
  SHAPE_BEVEL,   /* the same parts, each flat with a rounded edge */
} FormShape;

/* A zeroed one asks for a plain balloon. */
typedef struct {
  FormShape shape;
  float bevel;           /* the width of every bevel, in pixels; 0 suits each to its part */
  bool skips_heights;    /* only the normals will be read, so the heights may be NULL */
  bool uses_ink;         /* the art's own dark lines shape it */
  bool keeps_background; /* all of opaque art is the subject */
  int columns, rows;     /* of a sprite sheet */
  double flattening;     /* 1 less the height: 1 is flat, and below 0 is deeper */
} ShapeOptions;

/* All are borrowed, only for the call. The mask, lines and corrections may be NULL. The mask
 * and lines have the art's size. */
typedef struct {
  const Artwork *art;
  const Bitmap *mask, *lines;
  const Corrections *corrections;
  ShapeOptions options;
} FormSources;

/* Where a cell of a sprite sheet starts, along a side that holds `count` of them. */
static inline int cell_start(int size, int index, int count) {
  return (int)((int64_t)size * index / count);
}
