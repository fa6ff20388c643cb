/* The balloon of the silhouette, blended with that of the areas between its lines. */
#include "form/surface/inflate.h"

#include "base/progress.h"
#include "form/surface/balloon.h"

#include <stdlib.h>

/* How much the balloon between the lines counts against that of the silhouette. */
static const double line_weight = 0.55;

typedef struct {
  int left, top, width, height;
} Cell;

typedef struct {
  Balloon outer;
  Balloon inner; /* between the lines; without an f if there are none */
  Plane uninked; /* the inner one's coverage */
} Balloons;

static Plane cell_of(const Plane *plane, Cell cell) {
  return (Plane){plane_row(plane, cell.top) + cell.left, cell.width, cell.height, plane->stride};
}

static double inner_weight(const Balloons *balloons, int x, int y) {
  int between_lines = balloons->inner.f ? plane_at(&balloons->uninked, x, y) : 0;
  if (!between_lines)
    return 0;
  return line_weight * between_lines / plane_at(&balloons->outer.coverage, x, y);
}

static void store_cell(Form *form, Cell cell, const Balloons *balloons, double scale) {
  const Plane *fading = &form->silhouette.fading;
  for (int y = 0; y < cell.height; y++) {
    for (int x = 0; x < cell.width; x++) {
      Vec3 normal = balloon_normal(&balloons->outer, x, y);
      double height = balloon_height(&balloons->outer, x, y);
      double weight = inner_weight(balloons, x, y);
      if (fading->values)
        weight *= (255 - plane_at(fading, cell.left + x, cell.top + y)) / 255.0;
      if (weight > 0) {
        normal = vec3_toward(normal, balloon_normal(&balloons->inner, x, y), weight);
        height += weight * (balloon_height(&balloons->inner, x, y) - height);
      }
      if (scale != 1)
        normal = vec3_unit((Vec3){normal.x * scale, normal.y * scale, normal.z});

      size_t index = form_index(form, cell.left + x, cell.top + y);
      form->normals[index] = normal_pack(normal);
      form->heights[index] = (float)(height * scale);
    }
  }
}

static bool solve_balloons(Balloons *balloons, const Silhouette *silhouette, Cell cell,
                           const Reporter *reporter, Error *error) {
  Plane coverage = cell_of(&silhouette->coverage, cell);
  if (!silhouette->ink.values)
    return balloon_solve(&balloons->outer, &coverage, reporter, error);

  Progress progress = progress_for(reporter);
  if (!balloon_solve(&balloons->outer, &coverage, progress_until(&progress, 0.5), error))
    return false;

  Plane ink = cell_of(&silhouette->ink, cell);
  Plane *uninked = &balloons->uninked;
  if (!plane_make(uninked, cell.width, cell.height, error))
    return false;
  for (int y = 0; y < cell.height; y++) {
    for (int x = 0; x < cell.width; x++)
      plane_row(uninked, y)[x] =
          (uint8_t)(plane_at(&coverage, x, y) * (255 - plane_at(&ink, x, y)) / 255);
  }
  return balloon_solve(&balloons->inner, uninked, progress_until(&progress, 1), error);
}

static bool inflate_cell(Form *form, Cell cell, double scale, const Reporter *reporter,
                         Error *error) {
  Balloons balloons = {0};
  bool ok = solve_balloons(&balloons, &form->silhouette, cell, reporter, error);
  if (ok)
    store_cell(form, cell, &balloons, scale);

  balloon_free(&balloons.outer);
  balloon_free(&balloons.inner);
  free(balloons.uninked.values);
  return ok;
}

static int cut(int size, int index, int count) {
  return (int)((int64_t)size * index / count);
}

static bool check_grid(const Form *form, int columns, int rows, const Reporter *reporter,
                       Error *error) {
  if (columns > form->width || rows > form->height)
    return fail(error, NULL, "the art is %d x %d, too small for a grid of %d x %d", form->width,
                form->height, columns, rows);

  if (form->width % columns || form->height % rows) {
    Message warning;
    message_set(&warning, MESSAGE_WARNING, NULL,
                "%d x %d does not divide into a grid of %d x %d, so the cells differ in size",
                form->width, form->height, columns, rows);
    report(reporter, &warning);
  }
  return true;
}

bool form_inflate(Form *form, const ShapeOptions *options, const Reporter *reporter, Error *error) {
  int columns = MAX(options->columns, 1);
  int rows = MAX(options->rows, 1);
  if (!check_grid(form, columns, rows, reporter, error))
    return false;

  Progress progress = progress_for(reporter);
  int count = columns * rows;
  for (int i = 0; i < count; i++) {
    Cell cell = {cut(form->width, i % columns, columns), cut(form->height, i / columns, rows)};
    cell.width = cut(form->width, i % columns + 1, columns) - cell.left;
    cell.height = cut(form->height, i / columns + 1, rows) - cell.top;
    const Reporter *step = progress_until(&progress, (i + 1.0) / count);
    if (!inflate_cell(form, cell, 1 - options->flattening, step, error))
      return false;
  }
  return true;
}
