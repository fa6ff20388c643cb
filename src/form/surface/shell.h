/* The surface of one piece, hidden stretches included, before it joins the form. */
#pragma once

#include "form/parts/curves.h"
#include "form/parts/sources.h"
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
  Seam *seams;       /* for each crack of the outline */
  Components parts;  /* what its edges part wholly */
  PartStyle *styles; /* by part */
  float *x, *y, *z;  /* unit normals */
  float *heights;
} Shell;

/* The side of a crack of the outline that is inside. */
static inline Side outline_inside(const Crack *crack) {
  return crack->turning[LEFT] > 0 ? LEFT : RIGHT;
}

/* The steps, in order. */

bool shell_find_parts(Shell *shell, Error *error);
bool shell_choose_styles(Shell *shell, const Pieces *pieces, PieceNumber number,
                         const FormSources *sources, Error *error);
/* Sets x and y, as if every part were round. */
bool shell_spread_normals(Shell *shell, Error *error);
/* Gives each part its style, and sets z. */
bool shell_style_normals(Shell *shell, Error *error);
/* Each part stands in front of those that it hides, and of what is beneath the piece. */
bool shell_integrate_heights(Shell *shell, Error *error);

void shell_free(Shell *shell);
