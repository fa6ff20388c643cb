/* The sRGB curve, between stored codes and linear light. */
#pragma once

#include "image/raster/band.h"

double srgb_to_linear(double encoded);
double srgb_from_linear(double linear);

/* The linear value of every code of this depth. The caller frees it; NULL if memory runs out. */
double *srgb_linear_table(int depth);

/* Turns `count` pixels of linear red, green, blue and alpha into RGBA in PNG's layout. Values are
 * clamped to 0..1, with NaN as 0, and round to the nearest code. Alpha stays linear. */
void srgb_encode_pixels(const double *const planes[4], int count, int depth, uint8_t *pixels);

/* The same in steps, for a caller whose planes do not all change. `count` is at most a span. */
typedef struct {
  uint32_t codes[SPAN_PIXELS];
} CodePlane;

void srgb_encode_plane(const double *values, int count, int depth, bool is_alpha, CodePlane *plane);
void srgb_encode_repeated(double value, int depth, bool is_alpha, CodePlane *plane);
void codes_interleave(const CodePlane *const planes[4], int count, int depth, uint8_t *pixels);
