/* A draw list made ready for one size of picture: transformed, clipped, snapped and binned. Once
 * built, it is safe to use from any thread. */
#pragma once

#include "base/row_index.h"
#include "geometry/draw/draw_list.h"
#include "image/raster/band.h"

/* Vertices are snapped to this many places along a pixel's side, so that coverage is exact. */
enum { SUBPIXEL_BITS = 8, SUBPIXELS = 1 << SUBPIXEL_BITS };

/* sRGB and straight alpha, 0..1. */
typedef float Colour __attribute__((vector_size(16), aligned(4)));

typedef struct {
  int32_t x, y; /* in subpixels from the top left */
  float depth;  /* 0 at the near plane, 1 at the far */
  Colour colour;
  double inverse_w;
} ScreenVertex;

/* A shape, or a part of one that was clipped. */
typedef struct {
  uint32_t vertices[3]; /* of the screen; as many are used as the shape has */
  uint32_t source : 30; /* its number in the draw list */
  uint32_t shape : 2;
} Piece;

typedef struct {
  const DrawList *list; /* must outlive this, unchanged */
  int width, height;
  ARRAY(ScreenVertex) vertices;
  ARRAY(Piece) pieces; /* in drawing order */
  RowIndex rows;       /* of the pieces */
} Screen;

/* The caller frees it even after a failure. */
bool screen_build(Screen *screen, const DrawList *list, int width, int height, Error *error);
void screen_free(Screen *screen);

/* What is drawn at one pixel. */
typedef struct {
  uint16_t colour[4]; /* sRGB, with straight alpha */
  float nearness;     /* one less the depth, so that a cleared pixel is all zeros */
  uint32_t source;    /* the last shape to pass the depth test, plus one */
} Fragment;

/* Where in each pixel it is sampled, in subpixels. */
typedef struct {
  int x, y;
} SamplePoint;

#define PIXEL_CENTRE ((SamplePoint){SUBPIXELS / 2, SUBPIXELS / 2})

/* Gives a fragment for each pixel of the band. */
void screen_rasterise(const Screen *screen, const Band *band, SamplePoint point,
                      Fragment *fragments);

/* A field's values along a span, perspective-correct at pixel centres. Missing components are 0,
 * and a missing fourth is 1. An attribute is absent in shapes that lack it. Planes may be NULL. */
void screen_interpolate(const Screen *screen, const Band *band, const Fragment *fragments,
                        Span span, Field field, Samples *samples);
