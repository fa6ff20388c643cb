/* Encoding is estimated in vector instructions, and exact wherever an estimate is in doubt. */
#include "image/raster/srgb.h"

#include "base/simd.h"
#include "image/raster/pixels.h"

#include <endian.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

double srgb_to_linear(double encoded) {
  return encoded <= 0.04045 ? encoded / 12.92 : MIN(pow((encoded + 0.055) / 1.055, 2.4), 1);
}

double srgb_from_linear(double linear) {
  return linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
}

double *srgb_linear_table(int depth) {
  int largest = largest_code(depth);
  double *table = malloc(((size_t)largest + 1) * sizeof *table);
  if (!table)
    return NULL;
  for (int code = 0; code <= largest; code++)
    table[code] = srgb_to_linear((double)code / largest);
  return table;
}

static unsigned exact_code(double value, int depth, bool is_alpha) {
  return nearest_code(is_alpha ? value : srgb_from_linear(value), depth);
}

/* The 8-bit code plus a half, before it is rounded down. The polynomial is a least-squares fit of
 * the curve in the fourth root of the value, at Chebyshev nodes. It is right to within DOUBT. */
#define DOUBT 0.0007F
ALWAYS_INLINE float estimate_code(float linear, float root) {
  static const float fit[] = {-14.7086462F, 35.8980793F,  346.857525F, -213.93616F,
                              162.886213F,  -78.0394315F, 16.5426969F};
  float square = root * root;
  float even = ((fit[6] * square + fit[4]) * square + fit[2]) * square + fit[0];
  float odd = (fit[5] * square + fit[3]) * square + fit[1];
  return linear > 0.0031308F ? even + odd * root : linear * (12.92F * 255) + 0.5F;
}

/* An estimate too close to a boundary is marked by its top bit. */
ALWAYS_INLINE bool is_marked(uint32_t code) {
  return code >> 31;
}

/* Marks are rare, so they are sought a group at a time. */
enum { GROUP = 16 };

ALWAYS_INLINE bool group_is_marked(const uint32_t *codes) {
  uint32_t marks = 0;
  for (int i = 0; i < GROUP; i++)
    marks |= codes[i];
  return is_marked(marks);
}

ALWAYS_INLINE void settle_doubts(const double *values, int count, uint32_t *restrict codes) {
  for (int first = 0; first < count; first += GROUP) {
    int end = MIN(first + GROUP, count);
    if (end - first == GROUP && !group_is_marked(codes + first))
      continue;
    for (int i = first; i < end; i++) {
      if (!is_marked(codes[i]))
        continue;
      bool is_repeated = i > 0 && values[i] == values[i - 1];
      codes[i] = is_repeated ? codes[i - 1] : exact_code(values[i], 8, false);
    }
  }
}

/* The loops are separate because short ones keep the processor busier. */
FOR_EACH_CPU static void encode_colour_8(const double *values, int count,
                                         uint32_t *restrict codes) {
  float linear[SPAN_PIXELS];
  float roots[SPAN_PIXELS];
  uint32_t marks = 0;
  for (int i = 0; i < count; i++) {
    float value = (float)values[i];
    float positive = value > 0 ? value : 0;
    linear[i] = positive < 1 ? positive : 1;
  }
  for (int i = 0; i < count; i++)
    roots[i] = sqrtf(sqrtf(linear[i]));
  for (int i = 0; i < count; i++) {
    float estimate = estimate_code(linear[i], roots[i]);
    int32_t low = (int32_t)(estimate - DOUBT);
    int32_t high = (int32_t)(estimate + DOUBT);
    codes[i] = (uint32_t)(low | (low - high));
    marks |= codes[i];
  }
  if (is_marked(marks))
    settle_doubts(values, count, codes);
}

/* v^(5/12) is r^(5/3) for the fourth root r. Three steps of Newton's method on a rough inverse cube
 * root of r give that as exactly as doubles can. */
FOR_EACH_CPU static void encode_colour_16(const double *values, int count,
                                          uint32_t *restrict codes) {
  for (int i = 0; i < count; i++) {
    double linear = values[i] > 0 ? MIN(values[i], 1) : 0;
    double root = sqrt(sqrt(linear));
    double inverse = 2.2060 + root * (-3.2342 + root * (3.3192 - root * 1.2949));
    for (int step = 0; step < 3; step++)
      inverse += inverse * (1 - root * inverse * inverse * inverse) * (1.0 / 3);
    double curved = 1.055 * root * root * inverse - 0.055;
    codes[i] = nearest_code(linear <= 0.0031308 ? 12.92 * linear : curved, 16);
  }
}

FOR_EACH_CPU static void encode_alpha(const double *values, int count, int depth,
                                      uint32_t *restrict codes) {
  for (int i = 0; i < count; i++)
    codes[i] = nearest_code(values[i], depth);
}

void srgb_encode_plane(const double *values, int count, int depth, bool is_alpha,
                       CodePlane *plane) {
  if (count > 1 && !memcmp(values, values + 1, (size_t)(count - 1) * sizeof *values))
    srgb_encode_repeated(values[0], depth, is_alpha, plane);
  else if (is_alpha)
    encode_alpha(values, count, depth, plane->codes);
  else if (depth == 8)
    encode_colour_8(values, count, plane->codes);
  else
    encode_colour_16(values, count, plane->codes);
}

FOR_EACH_CPU void srgb_encode_repeated(double value, int depth, bool is_alpha, CodePlane *plane) {
  srgb_encode_plane(&value, 1, depth, is_alpha, plane);
  uint32_t code = plane->codes[0];
  for (int i = 0; i < SPAN_PIXELS; i++)
    plane->codes[i] = code;
}

FOR_EACH_CPU void codes_interleave(const CodePlane *const planes[4], int count, int depth,
                                   uint8_t *restrict pixels) {
  const uint32_t *red = planes[0]->codes;
  const uint32_t *green = planes[1]->codes;
  const uint32_t *blue = planes[2]->codes;
  const uint32_t *alpha = planes[3]->codes;
  if (depth == 8) {
    for (size_t i = 0; i < (size_t)count; i++) {
      uint32_t pixel = htole32(red[i] | green[i] << 8 | blue[i] << 16 | alpha[i] << 24);
      memcpy(pixels + 4 * i, &pixel, sizeof pixel);
    }
    return;
  }

  for (size_t i = 0; i < (size_t)count; i++) {
    uint32_t halves[2] = {htobe32(red[i] << 16 | green[i]), htobe32(blue[i] << 16 | alpha[i])};
    memcpy(pixels + 8 * i, halves, sizeof halves);
  }
}

void srgb_encode_pixels(const double *const planes[4], int count, int depth, uint8_t *pixels) {
  CodePlane codes[4];
  for (int i = 0; i < 4; i++)
    srgb_encode_plane(planes[i], count, depth, i == 3, &codes[i]);
  codes_interleave((const CodePlane *[]){codes, codes + 1, codes + 2, codes + 3}, count, depth,
                   pixels);
}
