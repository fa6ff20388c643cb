/* An inflated silhouette, read like a mesh, and views of what goes with it. */
#include "render/resources/kinds.h"

#include "base/simd.h"
#include "form/surface/form.h"
#include "image/raster/pixels.h"
#include "render/resources/frame.h"

#include <stdlib.h>

static bool inflate_open(Resource *resource, const Reporter *reporter, Error *error) {
  (void)reporter;
  PngHeader header;
  if (!png_read_header(resource->path, &header, error) ||
      !frame_check_size(resource, &header, error))
    return false;
  resource->state = calloc(1, sizeof(Surface));
  return resource->state ? surface_inflate(resource->state, resource->path,
                                           &(InflateOptions){.reporter = reporter}, error)
                         : fail_memory(error);
}

static void inflate_close(Resource *resource) {
  if (resource->state)
    surface_free(resource->state);
  free(resource->state);
}

ALWAYS_INLINE void unpack_normals(const PackedNormal *normals, const uint8_t *coverage, size_t step,
                                  size_t count, Samples *samples) {
  double *restrict x = samples->planes[0];
  double *restrict y = samples->planes[1];
  double *restrict z = samples->planes[2];
  INDEPENDENT_STEPS
  for (size_t i = 0; i < count; i++) {
    int kept = coverage[i * step] ? -1 : 0;
    PackedNormal packed = normals[i * step];
    Vec3 normal = normal_unpack((PackedNormal){
        (int16_t)(packed.x & kept), (int16_t)(packed.y & kept), (int16_t)(packed.z & kept)});
    x[i] = normal.x, y[i] = normal.y, z[i] = normal.z;
  }
  samples->present = (SpanMask){0};
  for (size_t first = 0; first < count; first += SPAN_WORD_BITS) {
    uint32_t word = 0;
    uint32_t bits = (uint32_t)MIN(count - first, SPAN_WORD_BITS);
    for (uint32_t i = 0; i < bits; i++)
      word |= (uint32_t)(coverage[(first + i) * step] != 0) << i;
    samples->present.words[first / SPAN_WORD_BITS] = word;
  }
}

/* Here and below, the usual step of 1 is a case of its own, which the compiler can vectorise. */
FOR_EACH_CPU static void surface_normals(const Resource *resource, const FilledBand *filled,
                                         Span span, Samples *samples) {
  const Surface *surface = resource->state;
  size_t step = (size_t)filled->band.grid.step;
  size_t first = ((size_t)span.row * (size_t)surface->width + (size_t)span.column) * step;
  const uint8_t *coverage = surface->silhouette.coverage.values + first;
  if (step == 1)
    unpack_normals(surface->normals + first, coverage, 1, (size_t)span.count, samples);
  else
    unpack_normals(surface->normals + first, coverage, step, (size_t)span.count, samples);
}

static bool open_grey(Resource *resource, const Reporter *reporter, Error *error) {
  (void)reporter;
  (void)error;
  resource->depth = resource->kind == &bend_view ? 16 : 8;
  return true;
}

static const void *plane_pixels(const Resource *resource, const FilledBand *filled, Span span,
                                void *scratch) {
  int step = filled->band.grid.step;
  const uint8_t *row = plane_row(resource->state, span.row * step);
  for (int i = 0; i < span.count; i++) {
    uint8_t grey = row[(size_t)(span.column + i) * (size_t)step];
    ((Rgba *)scratch)[i] = (Rgba){grey, grey, grey, 255};
  }
  return scratch;
}

ALWAYS_INLINE float squared_change(PackedNormal a, PackedNormal b) {
  float x = (float)(a.x - b.x);
  float y = (float)(a.y - b.y);
  float z = (float)(a.z - b.z);
  return x * x + y * y + z * z;
}

typedef struct {
  const PackedNormal *above, *row, *below;
  float largest;
} Neighbours;

/* The change over two pixels, in units of half the largest code. */
ALWAYS_INLINE void store_bend(Neighbours rows, ptrdiff_t left, ptrdiff_t x, ptrdiff_t right,
                              uint16_t *samples) {
  float change = sqrtf(squared_change(rows.row[left], rows.row[right]) +
                       squared_change(rows.above[x], rows.below[x]));
  samples[0] = samples[1] = samples[2] = (uint16_t)(int)MIN(change, rows.largest);
  samples[3] = UINT16_MAX;
}

/* Hard-edged art has none, so that what is drawn over it stays as crisp. */
FOR_EACH_CPU static const void *bend_pixels(const Resource *resource, const FilledBand *filled,
                                            Span span, void *scratch) {
  const Surface *surface = resource->state;
  ptrdiff_t step = filled->band.grid.step;
  ptrdiff_t y = span.row * step;
  ptrdiff_t width = surface->width;
  const PackedNormal *row = surface->normals + y * width;
  Neighbours rows = {y ? row - width : row, row, y + 1 < surface->height ? row + width : row,
                     surface->silhouette.is_hard ? 0 : UINT16_MAX};
  uint16_t *samples = scratch;
  ptrdiff_t last = span.count - 1;
  if (step == 1) {
    INDEPENDENT_STEPS
    for (ptrdiff_t i = 1; i < last; i++)
      store_bend(rows, span.column + i - 1, span.column + i, span.column + i + 1, samples + 4 * i);
  }
  /* The two ends, or with a longer step every pixel. */
  for (ptrdiff_t i = 0; i <= last; i += step == 1 ? MAX(last, 1) : 1) {
    ptrdiff_t x = (span.column + i) * step;
    store_bend(rows, MAX(x - 1, 0), x, MIN(x + 1, width - 1), samples + 4 * i);
  }
  return scratch;
}

const ResourceKind inflate_resource = {
    .operation = "inflate",
    .type = "mesh",
    .noun = "art to inflate",
    .format = "PNG",
    .ending = ".png",
    .open = inflate_open,
    .normals = surface_normals,
    .close = inflate_close,
};

const ResourceKind surface_view = {.type = "mesh", .noun = "a mesh", .normals = surface_normals};
const ResourceKind bend_view = {
    .type = "image", .noun = "a frame", .open = open_grey, .pixels = bend_pixels};
const ResourceKind plane_view = {
    .type = "image", .noun = "a frame", .open = open_grey, .pixels = plane_pixels};
