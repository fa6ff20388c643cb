#include "form/surface/form.h"

#include "form/surface/balloon.h"

#include <stdlib.h>

/* How much the form between the lines counts against that of the silhouette. */
static const double line_weight = 0.55;

typedef struct {
  int left, top, width, height;
} Cell;

static Plane cell_of(const Plane *plane, Cell cell) {
  return (Plane){plane->values ? plane_row(plane, cell.top) + cell.left : NULL, cell.width,
                 cell.height, plane->stride};
}

static Vec3 blended_normal(const Form *outer, const Form *inner, int x, int y) {
  Vec3 normal = form_normal(outer, x, y);
  int between_lines = inner->f ? plane_at(&inner->coverage, x, y) : 0;
  if (!between_lines)
    return normal;
  return vec3_toward(normal, form_normal(inner, x, y),
                     line_weight * between_lines / plane_at(&outer->coverage, x, y));
}

static void store_cell(Surface *surface, Cell cell, const Form *outer, const Form *inner,
                       double height) {
  for (int y = 0; y < cell.height; y++) {
    PackedNormal *row =
        surface->normals + (size_t)(cell.top + y) * (size_t)surface->width + cell.left;
    for (int x = 0; x < cell.width; x++) {
      Vec3 normal = blended_normal(outer, inner, x, y);
      if (height != 1)
        normal = vec3_unit((Vec3){normal.x * height, normal.y * height, normal.z});
      row[x] = normal_pack(normal);
    }
  }
}

static bool inflate_cell(Surface *surface, Cell cell, double height, const Reporter *reporter,
                         Error *error) {
  Plane coverage = cell_of(&surface->silhouette.coverage, cell);
  Plane ink = cell_of(&surface->silhouette.ink, cell);
  Plane uninked = {0};
  Stage stage;
  Form outer;
  Form inner = {0};
  bool ok = form_solve(&outer, &coverage, stage_begin(&stage, reporter, 0, ink.values ? 0.5 : 1),
                       error) &&
            (!ink.values || plane_copy(&uninked, &coverage, error));
  for (int y = 0; ok && y < uninked.height; y++)
    for (int x = 0; x < uninked.width; x++)
      plane_row(&uninked, y)[x] =
          (uint8_t)(plane_at(&coverage, x, y) * (255 - plane_at(&ink, x, y)) / 255);
  ok = ok &&
       (!ink.values || form_solve(&inner, &uninked, stage_begin(&stage, reporter, 0.5, 1), error));
  if (ok)
    store_cell(surface, cell, &outer, &inner, height);
  form_free(&outer), form_free(&inner);
  free(uninked.values);
  return ok;
}

static int cut(int size, int index, int count) {
  return (int)((int64_t)size * index / count);
}

static bool check_grid(const Surface *surface, const char *path, int columns, int rows,
                       const Reporter *reporter, Error *error) {
  if (columns > surface->width || rows > surface->height)
    return fail(error, path, "the art is %d x %d, too small for a grid of %d x %d", surface->width,
                surface->height, columns, rows);
  Message warning;
  message_set(&warning, MESSAGE_WARNING, path,
              "%d x %d does not divide into a grid of %d x %d, so the cells differ in size",
              surface->width, surface->height, columns, rows);
  if (surface->width % columns || surface->height % rows)
    report(reporter, &warning);
  return true;
}

bool surface_outline(Surface *surface, const char *art_path, const InflateOptions *options,
                     Error *error) {
  *surface = (Surface){0};
  if (!silhouette_load(&surface->silhouette, art_path, options, error))
    return false;
  surface->width = surface->silhouette.coverage.width,
  surface->height = surface->silhouette.coverage.height;
  surface->normals = calloc(plane_area(&surface->silhouette.coverage), sizeof(PackedNormal));
  return surface->normals || fail_memory(error);
}

bool surface_inflate(Surface *surface, const char *art_path, const InflateOptions *options,
                     Error *error) {
  int columns = MAX(options->columns, 1);
  int rows = MAX(options->rows, 1);
  if (!surface_outline(surface, art_path, options, error) ||
      !check_grid(surface, art_path, columns, rows, options->reporter, error))
    return false;
  int width = surface->width;
  int height = surface->height;
  for (int i = 0; i < columns * rows; i++) {
    Cell cell = {cut(width, i % columns, columns), cut(height, i / columns, rows)};
    cell.width = cut(width, i % columns + 1, columns) - cell.left;
    cell.height = cut(height, i / columns + 1, rows) - cell.top;
    Stage stage;
    const Reporter *reporter = stage_begin(&stage, options->reporter, (double)i / columns / rows,
                                           (i + 1.0) / columns / rows);
    if (!inflate_cell(surface, cell, 1 - options->flattening, reporter, error))
      return false;
  }
  return true;
}

void surface_free(Surface *surface) {
  silhouette_free(&surface->silhouette);
  free(surface->normals);
  *surface = (Surface){0};
}
