/* Outlines and edges, as chains of cracks. A crack is the side that two pixels share. It says
 * exactly which pixels an edge parts, and carries the smooth line that the edge stands for. */
#pragma once

#include "form/parts/piece.h"

/* As seen by someone who walks along the curve. */
typedef enum { LEFT, RIGHT } Side;

typedef struct {
  uint32_t pixels[2]; /* by side, as indices in the piece */
  Point at;           /* where the smooth line passes, in the piece's pixels */
  Point leftward;     /* a unit vector across it */
  float cut;          /* from 0, where the surface runs on, to 1, where it is parted */
  float turning[2];   /* how surely each side turns away here, 0..1 */
  float enclosure;    /* from 0 to 1, how far the side behind wraps round the one in front */
} Crack;

/* A corner is named by the pixel below it and to its right. */
typedef struct {
  size_t first, count; /* of its cracks; there is at least one */
  uint32_t ends[2];    /* the corners where it starts and stops */
  bool is_drawn;       /* by the artist, in a form file */
  bool is_loop;        /* it meets no other curve, and has no tip */
} Curve;

/* A zeroed one is empty. */
typedef struct {
  ARRAY(Crack) cracks;
  ARRAY(Curve) curves;
} Curves;

/* In a plane of corners: the cracks that leave each to the right, and downward. */
enum { CRACK_RIGHTWARD = 1, CRACK_DOWNWARD = 2 };

/* Clockwise, as seen. */
typedef enum { EAST, SOUTH, WEST, NORTH, HEADINGS } Heading;

/* The crack that leaves a corner, with its line still on the grid. */
Crack crack_from(uint32_t corner, Heading heading, int width);
uint32_t corner_after(uint32_t corner, Heading heading, int width);

bool corner_has_crack(const Plane *corners, uint32_t corner, Heading heading);
void corner_drop_crack(Plane *corners, uint32_t corner, Heading heading);
int corner_degree(const Plane *corners, uint32_t corner);

/* Adds a curve for each chain between the corners where cracks meet or end, and for each loop. No
 * crack may touch the plane's first row or column. */
bool curves_trace(Curves *curves, const Plane *corners, Error *error);

/* Smooths the line over about so many cracks, and sets its direction. */
bool curve_smooth(Curves *curves, const Curve *curve, float sigma, Error *error);

/* The piece's outline, where its inside turns away. */
bool curves_of_outline(Curves *outline, const Piece *piece, Error *error);

void curves_free(Curves *curves);

static inline Point pixel_centre(uint32_t pixel, int width) {
  uint32_t row = pixel / (uint32_t)width;
  return (Point){(float)(pixel % (uint32_t)width) + 0.5F, (float)row + 0.5F};
}

/* The way in which that side would turn away. */
static inline Point crack_outward(const Crack *crack, Side side) {
  return point_scale(crack->leftward, side == LEFT ? -1 : 1);
}

/* How far the line is from that side's pixel, on the way to the other's. */
float crack_distance(const Crack *crack, Side side, int width);
