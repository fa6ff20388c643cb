/* An inflated silhouette, read like a mesh, and views of what goes with it. */
#include "layer/kinds.h"

#include "image/pixels.h"
#include "inflate/surface.h"
#include "layer/frame.h"

#include <stdlib.h>

static bool inflate_open(Layer *layer, Error *error) {
  PngHeader header;
  if (!png_read_header(layer->path, &header, error) || !frame_check_size(layer, &header, error))
    return false;
  layer->state = calloc(1, sizeof(Surface));
  return layer->state
             ? surface_inflate(layer->state, layer->path,
                               &(InflateOptions){.reporter = layer->settings->reporter}, error)
             : fail_memory(error);
}

static void inflate_close(Layer *layer) {
  if (layer->state) surface_free(layer->state);
  free(layer->state);
}

static void surface_normals(const Layer *layer, const FilledBand *filled, Span span,
                            Samples *samples) {
  const Surface *surface = layer->state;
  size_t step = (size_t)filled->band.grid.step;
  size_t first = ((size_t)span.row * (size_t)surface->width + (size_t)span.column) * step;
  const PackedNormal *normals = surface->normals + first;
  const uint8_t *coverage = surface->silhouette.coverage.values + first;
  samples->present = (SpanMask){0};
  for (size_t i = 0; i < (size_t)span.count; i++) {
    bool is_present = coverage[i * step] != 0;
    Vec3 normal = is_present ? normal_unpack(normals[i * step]) : (Vec3){0};
    samples->planes[0][i] = normal.x, samples->planes[1][i] = normal.y,
    samples->planes[2][i] = normal.z;
    samples->present.words[i / SPAN_WORD_BITS] |= (uint32_t)is_present << i % SPAN_WORD_BITS;
  }
}

static bool open_grey(Layer *layer, Error *error) {
  (void)error;
  layer->image.depth = layer->kind == &bend_view ? 16 : 8;
  return true;
}

static const void *plane_pixels(const Layer *layer, const FilledBand *filled, Span span,
                                void *scratch) {
  int step = filled->band.grid.step;
  const uint8_t *row = plane_row(layer->state, span.row * step);
  for (int i = 0; i < span.count; i++) {
    uint8_t grey = row[(size_t)(span.column + i) * (size_t)step];
    ((Rgba *)scratch)[i] = (Rgba){grey, grey, grey, 255};
  }
  return scratch;
}

static float squared_change(PackedNormal a, PackedNormal b) {
  float x = (float)(a.x - b.x), y = (float)(a.y - b.y), z = (float)(a.z - b.z);
  return x * x + y * y + z * z;
}

/* Hard-edged art has none, so that what is drawn over it stays as crisp. */
static const void *bend_pixels(const Layer *layer, const FilledBand *filled, Span span,
                               void *scratch) {
  const Surface *surface = layer->state;
  int step = filled->band.grid.step, y = span.row * step;
  const PackedNormal *row = surface->normals + (size_t)y * (size_t)surface->width;
  const PackedNormal *above = y ? row - surface->width : row,
                     *below = y + 1 < surface->height ? row + surface->width : row;
  uint16_t *samples = scratch;
  for (int i = 0; i < span.count; i++, samples += 4) {
    int x = (span.column + i) * step;
    /* Over two pixels, in units of half the largest code. */
    float change = sqrtf(squared_change(row[MAX(x - 1, 0)], row[MIN(x + 1, surface->width - 1)]) +
                         squared_change(above[x], below[x]));
    samples[0] = samples[1] = samples[2] =
        surface->silhouette.is_hard ? 0 : (uint16_t)MIN(change, UINT16_MAX);
    samples[3] = UINT16_MAX;
  }
  return scratch;
}

const LayerKind inflate_layer = {
    .operation = "inflate",
    .type = "mesh",
    .noun = "art to inflate",
    .needs_png = true,
    .open = inflate_open,
    .normals = surface_normals,
    .close = inflate_close,
};

const LayerKind surface_view = {.type = "mesh", .noun = "a mesh", .normals = surface_normals};
const LayerKind bend_view = {
    .type = "image", .noun = "a frame", .open = open_grey, .pixels = bend_pixels};
const LayerKind plane_view = {
    .type = "image", .noun = "a frame", .open = open_grey, .pixels = plane_pixels};
