/* A normal map: a frame whose RGB is (n + 1) / 2, read like a mesh. */
#include "render/resources/kinds.h"

#include "image/raster/pixels.h"
#include "render/resources/frame.h"

#include <math.h>

static void map_normals(const Resource *resource, const FilledBand *filled, Span span,
                        Samples *samples) {
  const void *pixels = frame_pixels(resource, filled, span, NULL);
  int depth = resource->depth;
  double largest = largest_code(depth);
  double up = resource->kind == &directx_map_resource ? -1 : 1;
  samples->present = (SpanMask){0};
  for (size_t i = 0; i < (size_t)span.count; i++) {
    /* The largest code is odd, so x is never 0 and the length is never 0. */
    double x = 2 * rgba_sample(pixels, depth, 4 * i) - largest;
    double y = (2 * rgba_sample(pixels, depth, 4 * i + 1) - largest) * up;
    double z = 2 * rgba_sample(pixels, depth, 4 * i + 2) - largest;
    z = MAX(z, 0); /* like a mesh, it cannot face away */
    bool is_present = rgba_sample(pixels, depth, 4 * i + 3) != 0;
    double scale = is_present / sqrt(x * x + y * y + z * z);
    samples->planes[0][i] = x * scale;
    samples->planes[1][i] = y * scale;
    samples->planes[2][i] = z * scale;
    samples->present.words[i / SPAN_WORD_BITS] |= (uint32_t)is_present << i % SPAN_WORD_BITS;
  }
}

#define NORMAL_MAP(name)                                                                           \
  {                                                                                                \
    .operation = (name), .type = "mesh", .noun = "a normal map", .format = "PNG",                  \
    .ending = ".png", .open = frame_open, .fill = frame_fill, .normals = map_normals,              \
    .close = frame_close,                                                                          \
  }

const ResourceKind opengl_map_resource = NORMAL_MAP("normals");
const ResourceKind directx_map_resource = NORMAL_MAP("normals_directx");
