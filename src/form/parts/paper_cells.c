/* Paper is the smooth stretches of cells that run round the border. */
#include "form/parts/paper_cells.h"

#include "form/parts/paper.h"
#include "image/raster/components.h"

#include <math.h>
#include <stdlib.h>

enum {
  SMALLEST_CELL = 4,   /* pixels a side, to average grain away */
  FEWEST_CELLS = 12,   /* a smaller picture is no scan */
  STEEPEST_STEP = 5,   /* in codes, between cells: under half the edge of the palest subject */
  BORDER_PERCENT = 66, /* paper surrounds its subject, as a sky does not */
};

double mean_distance(const double a[3], const double b[3]) {
  return fmax(fabs(a[0] - b[0]), fmax(fabs(a[1] - b[1]), fabs(a[2] - b[2])));
}

Rgba sample_of_cell(const PaperGrid *grid, int cell, int sample) {
  size_t column = (size_t)(cell % grid->columns) * SAMPLES_A_SIDE + sample % SAMPLES_A_SIDE;
  size_t row = (size_t)(cell / grid->columns) * SAMPLES_A_SIDE + sample / SAMPLES_A_SIDE;
  size_t x = column * (size_t)grid->art->width / ((size_t)grid->columns * SAMPLES_A_SIDE);
  size_t y = row * (size_t)grid->art->height / ((size_t)grid->rows * SAMPLES_A_SIDE);
  return bitmap_pixel(grid->art, y * (size_t)grid->art->width + x);
}

static void average_cells(PaperGrid *grid) {
  for (int i = 0; i < cell_count(grid); i++) {
    for (int sample = 0; sample < SAMPLES; sample++) {
      Rgba pixel = sample_of_cell(grid, i, sample);
      grid->cells[i].mean[0] += (double)pixel.r / SAMPLES;
      grid->cells[i].mean[1] += (double)pixel.g / SAMPLES;
      grid->cells[i].mean[2] += (double)pixel.b / SAMPLES;
    }
  }
}

static bool is_on_border(const PaperGrid *grid, int cell) {
  int column = cell % grid->columns;
  int row = cell / grid->columns;
  return !column || !row || column == grid->columns - 1 || row == grid->rows - 1;
}

bool paper_surrounds(const PaperGrid *grid) {
  int count = 0;
  for (int i = 0; i < cell_count(grid); i++)
    count += grid->cells[i].is_paper && is_on_border(grid, i);
  return count > 0 && 100 * count >= BORDER_PERCENT * 2 * (grid->columns + grid->rows - 2);
}

/* The cell so many steps clockwise from the top left corner. */
static int border_cell(const PaperGrid *grid, int place) {
  int across = grid->columns - 1;
  int down = grid->rows - 1;
  place %= 2 * (across + down);
  int from_corner = place % (across + down);
  int cell = MIN(from_corner, across) + MAX(from_corner - across, 0) * grid->columns;
  return place == from_corner ? cell : cell_count(grid) - 1 - cell;
}

static void take_stretch(PaperGrid *grid, const uint32_t *stretches, uint32_t stretch) {
  for (int i = 0; i < cell_count(grid); i++)
    grid->cells[i].is_paper |= stretches[i] == stretch;
}

/* A subject that touches the border cuts the paper in pieces. Starts from the one with the longest
 * run of the border, and walks round, taking each that goes on in the colour where the last ended.
 */
static void choose_stretches(PaperGrid *grid, const uint32_t *stretches) {
  int length = 2 * (grid->columns + grid->rows - 2);
  int start = 0;
  int longest = 0;
  int run = 0;
  for (int place = 1; place < 2 * length; place++) {
    uint32_t stretch = stretches[border_cell(grid, place)];
    run = stretch && stretch == stretches[border_cell(grid, place - 1)] ? run + 1 : 0;
    if (run > longest) {
      longest = run;
      start = place;
    }
  }
  if (!longest)
    return;

  const PaperCell *last = &grid->cells[border_cell(grid, start)];
  for (int place = start; place < start + length; place++) {
    int index = border_cell(grid, place);
    const PaperCell *cell = &grid->cells[index];
    if (stretches[index] && !cell->is_paper &&
        mean_distance(cell->mean, last->mean) < PAPER_TOLERANCE)
      take_stretch(grid, stretches, stretches[index]);
    if (cell->is_paper)
      last = cell;
  }
}

/* The largest step to a neighbour, in codes. */
static int steepness(const PaperGrid *grid, int index) {
  const PaperCell *cell = &grid->cells[index];
  int column = index % grid->columns;
  double step = 0;
  if (column > 0)
    step = fmax(step, mean_distance(cell->mean, cell[-1].mean));
  if (column + 1 < grid->columns)
    step = fmax(step, mean_distance(cell->mean, cell[1].mean));
  if (index >= grid->columns)
    step = fmax(step, mean_distance(cell->mean, cell[-grid->columns].mean));
  if (index + grid->columns < cell_count(grid))
    step = fmax(step, mean_distance(cell->mean, cell[grid->columns].mean));
  return (int)step;
}

/* Twice what is usual on the border, for coarse grain and deep vignettes. */
static int steepest_paper(const PaperGrid *grid) {
  int sum = 0;
  int count = 0;
  for (int i = 0; i < cell_count(grid); i++) {
    int step = is_on_border(grid, i) ? steepness(grid, i) : PAPER_TOLERANCE;
    if (step < PAPER_TOLERANCE) {
      sum += step;
      count++;
    }
  }
  return MAX(STEEPEST_STEP, 2 * sum / MAX(count, 1));
}

static bool mark_smooth_cells(PaperGrid *grid, Error *error) {
  Plane links;
  if (!plane_make(&links, grid->columns, grid->rows, error))
    return false;
  int steepest = steepest_paper(grid);
  for (int i = 0; i < cell_count(grid); i++)
    links.values[i] = steepness(grid, i) <= steepest ? 255 : 0;
  links_of_coverage(&links);

  Components stretches;
  bool ok = components_find(&stretches, &links, error);
  if (ok)
    choose_stretches(grid, stretches.numbers);
  components_free(&stretches);
  free(links.values);
  return ok;
}

bool is_amid_paper(const PaperGrid *grid, int cell) {
  Rectangle whole = {0, 0, grid->columns, grid->rows};
  for (int k = 0; k < 9; k++) {
    int x = cell % grid->columns + k % 3 - 1;
    int y = cell / grid->columns + k / 3 - 1;
    if (rectangle_holds(whole, x, y) && !grid->cells[rectangle_index(whole, x, y)].is_paper)
      return false;
  }
  return true;
}

bool paper_cells_find(PaperGrid *grid, const Bitmap *art, Error *error) {
  *grid = (PaperGrid){art};
  int shorter = MIN(art->width, art->height);
  int size = MIN(MAX(art->width, art->height) / CELLS_A_SIDE, shorter / FEWEST_CELLS);
  size = MAX(size, SMALLEST_CELL);
  if (shorter / size < FEWEST_CELLS)
    return true;

  PaperCell *cells =
      calloc((size_t)(art->width / size) * (size_t)(art->height / size), sizeof *cells);
  if (!cells)
    return fail_memory(error);
  *grid = (PaperGrid){art, art->width / size, art->height / size, cells};
  average_cells(grid);
  return mark_smooth_cells(grid, error);
}
