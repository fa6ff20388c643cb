/* A Delaunay triangulation of a rectangle in the mesh square, which grows point by point. Its
 * triangles run counter-clockwise in mesh coordinates, exactly. A side that is tied stays, Delaunay
 * or not. */
#pragma once

#include "base/array.h"

enum { NO_FACE = -1, NO_SITE = -1, NO_TIE = -1 };

typedef struct {
  int x, y;        /* in mesh coordinates */
  int column, row; /* the pixel that it lands on */
  int first_tie;   /* of those that leave it */
} Site;

/* One direction of a side that is never flipped or split. */
typedef struct {
  int to;   /* a site */
  int next; /* the next tie that leaves the same site */
} Tie;

/* Of pixels, with all four bounds included. */
typedef struct {
  int left, top, right, bottom;
} PixelBounds;

typedef struct {
  int corners[3];
  int across[3]; /* the face beyond the side from each corner to the next */
} Face;

typedef struct {
  int width, height; /* of the picture */
  ARRAY(Site) sites;
  ARRAY(Face) faces;
  ARRAY(int) changed; /* the faces that the last step made or altered */
  ARRAY(Tie) ties;
  int latest_site; /* at the pixel last inserted, new or not; NO_SITE if it could have none */
  int latest_face; /* one that has that site as a corner */
} Triangulation;

/* Whether the point is inside the circle through the corners of a face. */
bool site_is_in_circle(Site a, Site b, Site c, Site point);

/* Whether a side joins two sites. `from` must be a corner of the face. */
bool triangulation_has_side(const Triangulation *mesh, int face, int from, int to);
bool triangulation_is_tied(const Triangulation *mesh, int from, int to);

/* Each of these is false if memory runs out. */

bool triangulation_start(Triangulation *mesh, int width, int height, PixelBounds bounds);

/* Adds a site at the pixel, which is in or near the face, unless there is one already or a tied
 * side is in the way. */
bool triangulation_insert(Triangulation *mesh, int column, int row, int face);

/* Ties the side between two sites. It adds the tie that leaves `from`, and then the one back. */
bool triangulation_tie(Triangulation *mesh, int from, int to);

void triangulation_free(Triangulation *mesh);
