/* One shape blown up like a balloon. Its height is the square root of Poisson's f, which makes a
 * sphere of a disc. Once solved, any thread may read it. */
#pragma once

#include "form/surface/bleed.h"

/* Both arrays are indexed by poisson_index. */
typedef struct {
  Plane coverage; /* borrowed */
  float *f;
  Offset *to_inside;
} Balloon;

/* The caller frees it even after a failure. */
bool balloon_solve(Balloon *balloon, const Plane *coverage, const Reporter *reporter, Error *error);
void balloon_free(Balloon *balloon);

enum { BALLOON_SPAN = 64, REMEMBERED_SLOPES = 1024 };

/* The surface along a piece of a row. */
typedef struct {
  /* Unit normals. Outside they are the nearest edge's, and further out they turn to the viewer. */
  float x[BALLOON_SPAN], y[BALLOON_SPAN], z[BALLOON_SPAN];
  float heights[BALLOON_SPAN]; /* in pixels, and 0 outside */
} BalloonSpan;

/* Half the gradient of f at a pixel inside, with y pointing up and the sign of the normal's. */
typedef struct {
  size_t index; /* of the pixel; 0 is none */
  float x, y;
} BalloonSlope;

/* One thread's view of a balloon. Many pixels outside take the slope of one on the edge, so it
 * remembers those, and is quickest when it reads down a column of spans. Start it zeroed. */
typedef struct {
  const Balloon *balloon;
  BalloonSlope slopes[REMEMBERED_SLOPES];
} BalloonReader;

void balloon_read(BalloonReader *reader, int left, int y, int count, BalloonSpan *span);

/* Scales a span's normals, none of which is zero, to unit length. */
void balloon_span_normalise(BalloonSpan *span, int count);
