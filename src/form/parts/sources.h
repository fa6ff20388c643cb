/* What a form is made from: decoded pictures, and the user's choices. */
#pragma once

#include "image/formats/artwork.h"

enum { GREATEST_HEIGHT = 100 };

/* A zeroed one asks for the defaults. */
typedef struct {
  bool uses_ink;         /* the art's own dark lines shape it */
  bool keeps_background; /* all of opaque art is the subject */
  int columns, rows;     /* of a sprite sheet */
  double flattening;     /* 1 less the height: 1 is flat, and below 0 is deeper */
} ShapeOptions;

/* All are borrowed, only for the call. The mask and lines may be NULL, and have the art's size. */
typedef struct {
  const Artwork *art;
  const Bitmap *mask, *lines;
  ShapeOptions options;
} FormSources;
