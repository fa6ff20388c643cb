/* Directions are blended down the two edges that a row crosses, and then along the row. */
#include "geometry/mesh/scanline.h"

#include "base/simd.h"
#include "geometry/mesh/direction.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static const ScanVertex *vertex(const Scanline *scanline, uint32_t triangle, int corner) {
  return &scanline->vertices[scanline->mesh->triangles.items[triangle].points[corner]];
}

static RowExtent triangle_extent(const Scanline *scanline, uint32_t triangle) {
  int a = vertex(scanline, triangle, 0)->y;
  int b = vertex(scanline, triangle, 1)->y;
  int c = vertex(scanline, triangle, 2)->y;
  return (RowExtent){MIN(a, MIN(b, c)), MAX(a, MAX(b, c)), triangle};
}

static bool has_area(const Scanline *scanline, uint32_t triangle) {
  const ScanVertex *a = vertex(scanline, triangle, 0);
  const ScanVertex *b = vertex(scanline, triangle, 1);
  const ScanVertex *c = vertex(scanline, triangle, 2);
  return (int64_t)(b->x - a->x) * (c->y - a->y) != (int64_t)(c->x - a->x) * (b->y - a->y);
}

static bool place_vertices(Scanline *scanline, int width, int height) {
  const Mesh *mesh = scanline->mesh;
  scanline->vertices = calloc(mesh->points.count + 1, sizeof *scanline->vertices);
  if (!scanline->vertices)
    return false;

  for (size_t i = 0; i < mesh->points.count; i++) {
    const MeshPoint *point = &mesh->points.items[i];
    scanline->vertices[i] = (ScanVertex){
        .x = mesh_pixel_of(point->x, width),
        .y = mesh_pixel_of(MESH_UNIT - point->y, height),
        .direction = direction_of_point(point),
    };
  }
  return true;
}

static bool index_rows(Scanline *scanline, int height) {
  const Mesh *mesh = scanline->mesh;
  RowExtent *extents = calloc(mesh->triangles.count + 1, sizeof *extents);
  if (!extents)
    return false;

  size_t count = 0;
  for (uint32_t i = 0; i < mesh->triangles.count; i++)
    if (has_area(scanline, i))
      extents[count++] = triangle_extent(scanline, i);

  bool ok = row_index_build(&scanline->rows, extents, count, height);
  free(extents);
  return ok;
}

bool scanline_build(Scanline *scanline, const Mesh *mesh, int width, int height, Error *error) {
  assert(width > 0 && height > 0);

  *scanline = (Scanline){.mesh = mesh};
  if (!place_vertices(scanline, width, height))
    return fail_memory(error);
  if (!index_rows(scanline, height)) {
    scanline_free(scanline);
    return fail_memory(error);
  }
  return true;
}

void scanline_free(Scanline *scanline) {
  free(scanline->vertices);
  row_index_free(&scanline->rows);
  *scanline = (Scanline){0};
}

/* Where an edge crosses a row. With sides up to 2^18, x is exact when it is a whole number and is
 * never rounded onto one otherwise, so coverage is exact. */
typedef struct {
  const ScanVertex *from, *to;
  double x;
} Crossing;

typedef struct {
  Crossing left, right;
} Slice;

/* The row must be within the triangle's extent. */
static Slice slice_triangle(const Scanline *scanline, uint32_t triangle, int y) {
  const ScanVertex *first = vertex(scanline, triangle, 0);
  Slice slice = {{first, first, INFINITY}, {first, first, -INFINITY}};
  for (int corner = 0; corner < 3; corner++) {
    const ScanVertex *a = vertex(scanline, triangle, corner);
    const ScanVertex *b = vertex(scanline, triangle, (corner + 1) % 3);
    if (a->y == b->y || y < MIN(a->y, b->y) || y > MAX(a->y, b->y))
      continue;

    Crossing crossing = {a, b, a->x + (double)(b->x - a->x) * (y - a->y) / (b->y - a->y)};
    if (crossing.x < slice.left.x)
      slice.left = crossing;
    if (crossing.x > slice.right.x)
      slice.right = crossing;
  }

  assert(slice.left.x <= slice.right.x);
  return slice;
}

typedef struct {
  const Scanline *scanline;
  const Band *band;
  uint32_t *owners;
} Cover;

/* The later triangle wins, so keeping the larger number makes the order of painting free. */
FOR_EACH_CPU static void claim(uint32_t *owners, int count, uint32_t owner) {
  for (int i = 0; i < count; i++)
    owners[i] = MAX(owners[i], owner);
}

static void cover_triangle(void *context, RowExtent extent) {
  const Cover *cover = context;
  const Band *band = cover->band;
  int step = band->grid.step;
  uint32_t triangle = extent.id;

  for (int row = divide_up(extent.top, step); row <= extent.bottom / step; row++) {
    Slice slice = slice_triangle(cover->scanline, triangle, row * step);
    int first = divide_up((int)ceil(slice.left.x), step);
    int last = (int)slice.right.x / step;
    uint32_t *owners = cover->owners + band_offset(band, (Span){.column = first, .row = row});
    claim(owners, last - first + 1, triangle + 1);
  }
}

void scanline_cover(const Scanline *scanline, const Band *band, uint32_t *owners) {
  memset(owners, 0, (size_t)band->rows * (size_t)grid_columns(band->grid) * sizeof *owners);

  int top = band->first_row * band->grid.step;
  int bottom = (band->first_row + band->rows - 1) * band->grid.step;
  Cover cover = {scanline, band, owners};
  row_index_visit(&scanline->rows, top, bottom, cover_triangle, &cover);
}

static Vec3 direction_at(Crossing crossing, int y, Interpolation interpolation) {
  const ScanVertex *from = crossing.from;
  const ScanVertex *to = crossing.to;
  double t = (double)(y - from->y) / (to->y - from->y);
  if (interpolation == INTERPOLATE_ON_SPHERE)
    return direction_slerp(from->direction, to->direction, t);
  return vec3_combine(1 - t, from->direction, t, to->direction);
}

FOR_EACH_CPU static void fractions_along(const Slice *slice, int x, int step, int count,
                                         double *t) {
  double left = slice->left.x;
  double length = slice->right.x > left ? slice->right.x - left : 1;
  for (int i = 0; i < count; i++)
    t[i] = (x + i * step - left) / length;
}

/* Fills the planes for a run of pixels that one triangle owns. */
static void interpolate_run(const Scanline *scanline, uint32_t triangle, Span run, int step,
                            Interpolation interpolation, double *const planes[3]) {
  int y = run.row * step;
  Slice slice = slice_triangle(scanline, triangle, y);
  Vec3 left = direction_at(slice.left, y, interpolation);
  Vec3 right = direction_at(slice.right, y, interpolation);

  double t[SPAN_PIXELS];
  fractions_along(&slice, run.column * step, step, run.count, t);

  if (interpolation == INTERPOLATE_ON_SPHERE) {
    direction_slerp_run(left, right, t, run.count, planes);
    return;
  }
  for (int i = 0; i < run.count; i++) {
    Vec3 mixed = vec3_combine(1 - t[i], left, t[i], right);
    planes[0][i] = mixed.x;
    planes[1][i] = mixed.y;
    planes[2][i] = mixed.z;
  }
}

/* How many pixels have the first one's owner. */
static int run_length(const uint32_t *owners, int count) {
  /* Runs are mostly long, so a block of owners at a time is compared with itself shifted by one. */
  enum { STRIDE = 8 };
  int length = 1;
  while (length + STRIDE <= count &&
         !memcmp(owners + length - 1, owners + length, STRIDE * sizeof *owners))
    length += STRIDE;

  while (length < count && owners[length] == owners[0])
    length++;
  return length;
}

void scanline_directions(const Scanline *scanline, const Band *band, const uint32_t *owners,
                         Span span, Interpolation interpolation, Samples *samples) {
  assert(span.count <= SPAN_PIXELS);
  owners += band_offset(band, span);
  samples->present = (SpanMask){0};

  int first = 0;
  while (first < span.count) {
    Span run = {span.column + first, span.row, run_length(owners + first, span.count - first)};
    double *const planes[3] = {samples->planes[0] + first, samples->planes[1] + first,
                               samples->planes[2] + first};
    if (owners[first]) {
      interpolate_run(scanline, owners[first] - 1, run, band->grid.step, interpolation, planes);
      span_mask_add(&samples->present, first, run.count);
    } else {
      for (int i = 0; i < 3; i++)
        memset(planes[i], 0, (size_t)run.count * sizeof(double));
    }
    first += run.count;
  }
}
