/* What a file says of its pixels beside their values: what the colours mean, and their size on
 * paper. */
#pragma once

#include "base/array.h"

typedef enum {
  COLOURS_SRGB,  /* or so near that nobody could tell; also when the file is silent */
  COLOURS_CICP,  /* named by the code points of ITU-T H.273 */
  COLOURS_ICC,   /* an RGB profile */
  COLOURS_GAMMA, /* a gamma, primaries, or both */
} ColourKind;

/* A zeroed one is sRGB. Whoever made it frees profile.items. */
typedef struct {
  ColourKind kind;
  char other[48];        /* for messages, such as "gamma 1.00"; empty exactly if it is sRGB */
  uint8_t cicp[4];       /* in the order below */
  Bytes profile;         /* also beside code points, for programs that do not know them */
  uint32_t gamma;        /* in 100,000ths, as in PNG; 0 if it is not given */
  uint32_t primaries[8]; /* the x and y of white, red, green and blue, likewise */
} ColourSpace;

enum { CICP_PRIMARIES, CICP_TRANSFER, CICP_MATRIX, CICP_IS_FULL_RANGE };

/* The code points that we tell apart. */
enum {
  CICP_SRGB_PRIMARIES = 1,
  CICP_UNSPECIFIED = 2,
  CICP_P3_PRIMARIES = 12,
  CICP_SRGB_TRANSFER = 13,
  CICP_PQ_TRANSFER = 16,
  CICP_HLG_TRANSFER = 18,
};

static inline bool cicp_is_hdr(const uint8_t cicp[4]) {
  return cicp[CICP_TRANSFER] == CICP_PQ_TRANSFER || cicp[CICP_TRANSFER] == CICP_HLG_TRANSFER;
}

/* In pixels a metre. A zeroed one is not given. */
typedef struct {
  uint32_t across, down;
  bool is_ratio; /* the numbers give only the shape of a pixel */
} Resolution;

/* Of a picture that has every nth pixel. */
static inline Resolution resolution_of_preview(Resolution whole, int step) {
  if (whole.is_ratio || !whole.across)
    return whole;
  uint32_t n = (uint32_t)step;
  return (Resolution){MAX((whole.across + n / 2) / n, 1), MAX((whole.down + n / 2) / n, 1)};
}

/* Gives none for a number that is not positive, or is absurd. */
static inline Resolution resolution_per_inch(double across, double down) {
  static const double inches_in_a_metre = 1 / 0.0254;
  double x = across * inches_in_a_metre + 0.5;
  double y = down * inches_in_a_metre + 0.5;
  if (!(x >= 1 && x <= INT32_MAX && y >= 1 && y <= INT32_MAX))
    return (Resolution){0};
  return (Resolution){(uint32_t)x, (uint32_t)y};
}
