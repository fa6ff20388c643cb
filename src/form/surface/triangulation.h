/* A Delaunay triangulation of the whole mesh square, which grows point by point. Its triangles run
 * counter-clockwise in mesh coordinates, exactly. */
#pragma once

#include "base/array.h"

enum { NO_FACE = -1 };

typedef struct {
  int x, y;        /* in mesh coordinates */
  int column, row; /* the pixel that it lands on */
} Site;

typedef struct {
  int corners[3];
  int across[3]; /* the face beyond the side from each corner to the next */
} Face;

typedef struct {
  int width, height; /* of the picture */
  ARRAY(Site) sites;
  ARRAY(Face) faces;
  ARRAY(int) changed; /* the faces that the last step made or altered */
} Triangulation;

/* Each is false if memory runs out. */

bool triangulation_start(Triangulation *mesh, int width, int height);

/* Adds a site at the pixel, which is in or near the face, unless there is one already. */
bool triangulation_insert(Triangulation *mesh, int column, int row, int face);

void triangulation_free(Triangulation *mesh);
