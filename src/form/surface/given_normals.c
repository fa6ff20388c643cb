/* Copies normals into a form, span by span. */
#include "form/surface/given_normals.h"

#include "base/threads.h"
#include "geometry/mesh/scanline.h"
#include "image/raster/normal_map.h"

#include <assert.h>
#include <stdatomic.h>
#include <stdlib.h>

/* Enough to repay finding a band's triangles, and few enough to share out evenly. */
enum { BAND_ROWS = 32 };

static void store_span(Form *form, Span span, const Samples *normals) {
  static const Vec3 facing = {0, 0, 1};
  const uint8_t *share = form->silhouette.share.values;
  for (int i = 0; i < span.count; i++) {
    size_t index = form_index(form, span.column + i, span.row);
    if (!span_mask_has(&normals->present, i)) {
      form->normals[index] = normal_pack(facing);
      form->cover.values[index] = 0;
      continue;
    }
    Vec3 normal = {normals->planes[0][i], normals->planes[1][i], normals->planes[2][i]};
    form->normals[index] = normal_pack(normal);
    form->cover.values[index] = share ? share[index] : 255;
  }
}

typedef struct {
  Form *form;
  Scanline scanline;
  uint32_t *owners; /* room for a band, for each thread */
  atomic_int next_row;
} MeshCopy;

static void copy_bands(void *context, int thread) {
  MeshCopy *copy = context;
  Form *form = copy->form;
  uint32_t *owners = copy->owners + (size_t)thread * BAND_ROWS * (size_t)form->width;
  SampleBuffer buffer;
  Samples normals = samples_in(&buffer);
  for (;;) {
    int row = atomic_fetch_add(&copy->next_row, BAND_ROWS);
    if (row >= form->height)
      return;

    Band band = {{form->width, form->height, 1}, row, MIN(BAND_ROWS, form->height - row)};
    scanline_cover(&copy->scanline, &band, owners);
    for (Span span = {0}; band_next_span(&band, &span);) {
      scanline_directions(&copy->scanline, &band, owners, span, INTERPOLATE_ON_SPHERE, &normals);
      store_span(form, span, &normals);
    }
  }
}

bool form_take_mesh(Form *form, const Mesh *mesh, Error *error) {
  int threads = MIN(threads_available(), divide_up(form->height, BAND_ROWS));
  MeshCopy copy = {form};
  copy.owners = calloc((size_t)threads * BAND_ROWS * (size_t)form->width, sizeof *copy.owners);
  if (!copy.owners)
    return fail_memory(error);

  bool ok = scanline_build(&copy.scanline, mesh, form->width, form->height, error);
  if (ok) {
    threads_run(threads, copy_bands, &copy);
    scanline_free(&copy.scanline);
  }
  free(copy.owners);
  return ok;
}

void form_take_normal_map(Form *form, const Bitmap *map, bool is_directx) {
  assert(map->width == form->width && map->height == form->height);
  Band whole = {{form->width, form->height, 1}, 0, form->height};
  SampleBuffer buffer;
  Samples normals = samples_in(&buffer);
  for (Span span = {0}; band_next_span(&whole, &span);) {
    const void *pixels = bitmap_address(map, span.column, span.row);
    normal_map_decode(pixels, map->depth, span.count, is_directx, &normals);
    store_span(form, span, &normals);
  }
}
