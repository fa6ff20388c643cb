/* A normal map: a frame whose RGB is (n + 1) / 2, read like a mesh. */
#include "render/resources/kinds.h"

#include "image/raster/normal_map.h"
#include "render/resources/frame.h"

static void map_normals(const Resource *resource, const FilledBand *filled, Span span,
                        Samples *samples) {
  const void *pixels = frame_pixels(resource, filled, span, NULL);
  bool is_directx = resource->kind == &directx_map_resource;
  normal_map_decode(pixels, resource->depth, span.count, is_directx, samples);
}

#define NORMAL_MAP(name)                                                                           \
  {                                                                                                \
    .operation = (name), .type = "mesh", .noun = "a normal map", .open = frame_open_map,           \
    .fill = frame_fill, .normals = map_normals, .close = frame_close,                              \
  }

const ResourceKind opengl_map_resource = NORMAL_MAP("normals");
const ResourceKind directx_map_resource = NORMAL_MAP("normals_directx");
