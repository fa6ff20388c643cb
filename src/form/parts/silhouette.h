/* Which part of a picture is its subject. */
#pragma once

#include "form/parts/art.h"

enum { GREATEST_HEIGHT = 100 };

/* A zeroed one asks for the defaults. */
typedef struct {
  const char *mask_path, *lines_path;
  bool uses_ink;         /* the art's own dark lines shape it */
  bool keeps_background; /* all of opaque art is the subject */
  int columns, rows;     /* of a sprite sheet */
  double flattening;     /* 1 less the height: 1 is flat, and below 0 is deeper */
  const Reporter *reporter;
} InflateOptions;

typedef struct {
  Plane coverage; /* how much of each pixel the subject fills */
  Plane share;    /* how much of what shows there it is; without values if that is always all */
  Plane ink;      /* without values unless lines were asked for */
  bool is_empty;
  bool is_hard; /* it has an outline, and no pixel is partly inside, as in pixel art */
} Silhouette;

/* The caller frees it even after a failure. */
bool silhouette_load(Silhouette *silhouette, const char *path, const InflateOptions *options,
                     Error *error);
void silhouette_free(Silhouette *silhouette);
