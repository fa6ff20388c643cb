#include "image/srgb.h"

#include "image/pixels.h"

#include <math.h>
#include <stdlib.h>

double srgb_to_linear(double encoded) {
  return encoded <= 0.04045 ? encoded / 12.92 : pow((encoded + 0.055) / 1.055, 2.4);
}

double srgb_from_linear(double linear) {
  return linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
}

double *srgb_linear_table(int depth) {
  int largest = largest_code(depth);
  double *table = malloc(((size_t)largest + 1) * sizeof *table);
  for (int code = 0; table && code <= largest; code++)
    table[code] = srgb_to_linear((double)code / largest);
  return table;
}

void srgb_encode_pixels(const double *const planes[4], int count, int depth, uint8_t *pixels) {
  for (size_t i = 0; i < 4 * (size_t)count; i++) {
    double value = planes[i % 4][i / 4];
    if (i % 4 < 3) value = srgb_from_linear(value);
    store_sample(pixels, depth, i, nearest_code(value, depth));
  }
}
