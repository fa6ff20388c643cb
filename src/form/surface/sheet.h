/* The surface of one piece, hidden stretches included, before it joins the form. */
#pragma once

#include "form/parts/curves.h"
#include "form/parts/sources.h"
#include "form/surface/membrane.h"
#include "image/raster/components.h"

typedef struct {
  PartShape shape;
  float bevel;
  Point tilt; /* what it adds to the normal's x and y, for each unit of z */
  float roundness;
  float depth;
  const char *name, *material; /* NULL unless a correction gives it */
  bool is_corrected;
} PartStyle;

/* Where a piece flows into one beneath, at a crack of its outline. */
typedef struct {
  float flow;   /* 0 at an edge, and 1 where it is all one surface */
  Point normal; /* and height, of what is beneath */
  float height;
  bool is_over; /* something lies beneath, and shows beside it */
} Seam;

/* Its arrays have an item for each pixel of the piece's place. Here y runs down, in normals too. */
typedef struct {
  const Piece *piece;
  Curves outline, edges;
  Seam *seams;      /* for each crack of the outline */
  Components parts; /* what its edges part wholly */
  PartStyle *styles; /* by part */
  float *x, *y, *z; /* unit normals */
  float *heights;
} Sheet;

/* How firmly the two pixels of an edge's crack are still linked: 1 with no cut, and 0 with a whole. */
float sheet_link_weight(const Sheet *sheet, const Crack *crack);

/* The side of a crack of the outline that is inside. */
static inline Side outline_inside(const Crack *crack) {
  return crack->turning[LEFT] > 0 ? LEFT : RIGHT;
}

/* The steps, in order. */

bool sheet_find_parts(Sheet *sheet, Error *error);
bool sheet_choose_styles(Sheet *sheet, const Pieces *pieces, PieceNumber number,
                         const FormSources *sources, Error *error);
/* Sets x and y, as if every part were round. */
bool sheet_spread_normals(Sheet *sheet, Error *error);
/* Gives each part its style, and sets z. */
bool sheet_style_normals(Sheet *sheet, Error *error);
/* Each part stands in front of those that it hides, and of what is beneath the piece. */
bool sheet_integrate_heights(Sheet *sheet, Error *error);

void sheet_free(Sheet *sheet);
