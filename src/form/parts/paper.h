/* A background whose colour drifts across the picture, or is grainy, as in a scan. */
#pragma once

#include "image/raster/bitmap.h"
#include "image/raster/plane.h"

/* Lets a little grain or a JPEG's ringing count as background. */
enum { PAPER_TOLERANCE = 12 };

/* Enough for a gradient under a vignette, and too little to follow a subject. */
enum { PAPER_DEGREE = 4, PAPER_TERMS = (PAPER_DEGREE + 1) * (PAPER_DEGREE + 2) / 2 };

typedef struct {
  double weights[3][PAPER_TERMS]; /* of a polynomial in x and y, for red, green and blue */
  Rgba colour;                    /* the mean */
  int grain;                      /* how far a pixel of it may be from the polynomial */
  bool is_found;                  /* without it, the rest is zero or means nothing */
  bool is_uneven;                 /* one colour does not describe it */
} Paper;

/* `plain` is the one colour that the border suggests, or NULL. */
bool paper_find(Paper *paper, const Bitmap *art, const Rgba *plain, Error *error);

/* How far each pixel's colour is from the paper's there: within PAPER_TOLERANCE if it is paper. */
void paper_distances(const Paper *paper, const Bitmap *art, Plane *distances);
