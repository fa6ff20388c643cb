/* Reads normals back from a map's pixels. */
#include "image/raster/normal_map.h"

#include "image/raster/pixels.h"

#include <assert.h>

void normal_map_decode(const void *pixels, int depth, int count, bool is_directx,
                       Samples *normals) {
  assert(count <= SPAN_PIXELS);
  double largest = largest_code(depth);
  double up = is_directx ? -1 : 1;
  normals->present = (SpanMask){0};
  for (size_t i = 0; i < (size_t)count; i++) {
    /* The largest code is odd, so x is never 0 and the length is never 0. */
    double x = 2 * rgba_sample(pixels, depth, 4 * i) - largest;
    double y = (2 * rgba_sample(pixels, depth, 4 * i + 1) - largest) * up;
    double z = 2 * rgba_sample(pixels, depth, 4 * i + 2) - largest;
    z = MAX(z, 0); /* like a mesh, it cannot face away */

    bool is_present = rgba_sample(pixels, depth, 4 * i + 3) != 0;
    double scale = is_present / sqrt(x * x + y * y + z * z);
    normals->planes[0][i] = x * scale;
    normals->planes[1][i] = y * scale;
    normals->planes[2][i] = z * scale;
    normals->present.words[i / SPAN_WORD_BITS] |= (uint32_t)is_present << i % SPAN_WORD_BITS;
  }
}
