/* After Danielsson, "Euclidean distance mapping", 1980: each pixel takes the best of the offsets
 * that its neighbours offer, in one sweep down the picture and one back. */
#include "form/surface/bleed.h"

#include "base/pages.h"
#include "base/simd.h"
#include "form/surface/poisson.h"

#include <string.h>

/* A row is taken in blocks of so many pixels, most of which need no step from pixel to pixel. */
enum { BLOCK = 32 };

static const int16_t too_far = FURTHEST_BLEED * FURTHEST_BLEED;

ALWAYS_INLINE int16_t squared_length(int16_t x, int16_t y) {
  return (int16_t)(x * x + y * y);
}

/* The squared length of what a neighbour at (dx, dy) offers. */
ALWAYS_INLINE int16_t offered_length(Offset other, int dx, int dy) {
  int16_t length = squared_length((int16_t)(other.x + dx), (int16_t)(other.y + dy));
  return (int16_t)(other.x == FURTHEST_BLEED ? too_far : length);
}

ALWAYS_INLINE Offset offered(Offset other, int dx, int dy) {
  return (Offset){(int8_t)(other.x + dx), (int8_t)(other.y + dy)};
}

/* Takes the offers of the three neighbours in the row before. `to_beat` gets the length that an
 * offer from within the row must be below: it wins a tie with these, but not with an older one. */
ALWAYS_INLINE void take_from_row(Offset *restrict here, const Offset *before, int count, int way,
                                 int16_t *restrict to_beat) {
  for (int i = 0; i < count; i++) {
    int8_t x = here[i].x;
    int8_t y = here[i].y;
    int16_t old = squared_length(x, y);
    int16_t best = old;
    for (int dx = -1; dx <= 1; dx++) {
      int16_t length = offered_length(before[i + dx], dx, -way);
      Offset offer = offered(before[i + dx], dx, -way);
      x = (int8_t)(length < best ? offer.x : x);
      y = (int8_t)(length < best ? offer.y : y);
      best = (int16_t)MIN(length, best);
    }
    here[i].x = x;
    here[i].y = y;
    to_beat[i] = (int16_t)(best + (best < old));
  }
}

ALWAYS_INLINE void take_along_row(Offset *here, int count, int way, const int16_t *to_beat) {
  int16_t would_change = 0;
  for (int i = 0; i < count; i++) {
    Offset offer = offered(here[i - way], -way, 0);
    bool differs = (offer.x != here[i].x) | (offer.y != here[i].y);
    bool wins = offered_length(here[i - way], -way, 0) < to_beat[i];
    would_change = (int16_t)(would_change | (differs & wins));
  }
  if (!would_change)
    return;

  int first = way > 0 ? 0 : count - 1;
  Offset last = here[first - way];
  for (int i = first; i >= 0 && i < count; i += way) {
    if (offered_length(last, -way, 0) < to_beat[i])
      here[i] = offered(last, -way, 0);
    last = here[i];
  }
}

ALWAYS_INLINE bool are_all(const Offset *offsets, int count, Offset value) {
  uint16_t wanted;
  memcpy(&wanted, &value, sizeof wanted);
  uint16_t differences = 0;
  for (int i = 0; i < count; i++) {
    uint16_t bits;
    memcpy(&bits, offsets + i, sizeof bits);
    differences |= bits ^ wanted;
  }
  return !differences;
}

/* Whether a block is wholly inside, or too far from the shape to get any offer. */
ALWAYS_INLINE bool is_settled(const Offset *here, const Offset *before, int count, int way) {
  static const Offset inside = {0, 0};
  static const Offset far = {FURTHEST_BLEED, 0};
  if (here->x != far.x)
    return are_all(here, count, inside);
  if (before[-1].x != far.x || before[count].x != far.x)
    return false;
  return are_all(before, count, far) && are_all(here - way, count, far);
}

ALWAYS_INLINE void sweep_block(Offset *here, ptrdiff_t stride, int count, int way) {
  if (is_settled(here, here - way * stride, count, way))
    return;

  int16_t to_beat[BLOCK];
  take_from_row(here, here - way * stride, count, way, to_beat);
  take_along_row(here, count, way, to_beat);
}

/* Passes the offsets on from one corner to the other. `way` is 1 or -1. */
ALWAYS_INLINE void sweep(Offset *offsets, const Plane *coverage, int way) {
  int width = coverage->width;
  for (int row = 0; row < coverage->height; row++) {
    int y = way > 0 ? row : coverage->height - 1 - row;
    for (int done = 0; done < width; done += BLOCK) {
      int count = MIN(BLOCK, width - done);
      Offset *here = offsets + poisson_index(coverage, way > 0 ? done : width - done - count, y);
      /* With a constant count, the compiler leaves out the loops' endings. */
      if (count == BLOCK)
        sweep_block(here, width + 2, BLOCK, way);
      else
        sweep_block(here, width + 2, count, way);
    }
  }
}

FOR_EACH_CPU static void find_offsets(Offset *restrict offsets, const Plane *coverage) {
  int width = coverage->width;
  for (int x = -1; x <= width; x++) {
    offsets[poisson_index(coverage, x, -1)].x = FURTHEST_BLEED;
    offsets[poisson_index(coverage, x, coverage->height)].x = FURTHEST_BLEED;
  }
  for (int y = 0; y < coverage->height; y++) {
    const uint8_t *covered = plane_row(coverage, y);
    Offset *row = offsets + poisson_index(coverage, 0, y);
    for (int x = 0; x < width; x++) {
      row[x].x = covered[x] >= HALF_COVERED ? 0 : FURTHEST_BLEED;
      row[x].y = 0;
    }
    row[-1].x = FURTHEST_BLEED;
    row[width].x = FURTHEST_BLEED;
  }

  sweep(offsets, coverage, 1);
  sweep(offsets, coverage, -1);
}

Offset *bleed_find(const Plane *coverage) {
  size_t count = poisson_index(coverage, 0, coverage->height + 1);
  Offset *offsets = pages_allocate(count, sizeof *offsets);
  if (offsets)
    find_offsets(offsets, coverage);
  return offsets;
}
