/* Fits a polynomial to the cells that are paper, by least squares. */
#include "form/parts/paper.h"

#include "base/parallel.h"
#include "form/parts/paper_cells.h"

#include <stdlib.h>

enum {
  WORST_FIT = 6,       /* in codes: a cell further from the polynomial is not paper */
  COARSEST_GRAIN = 48, /* anything rougher is a texture */
  FITS = 3,            /* each leaves out the cells that the last one missed */

  STRAY_SHARE = 500, /* paper is even if under one pixel in so many is off its plain colour */
  GRAIN_SHARE = 20,  /* one pixel in so many may be over half the grain: two deviations of four */
};

/* The polynomial's terms at a place, whose coordinates run from 0 to 1. */
static void terms_at(double x, double y, double terms[PAPER_TERMS]) {
  int count = 0;
  double power_of_y = 1;
  for (int j = 0; j <= PAPER_DEGREE; j++) {
    double term = power_of_y;
    for (int i = 0; i + j <= PAPER_DEGREE; i++) {
      terms[count++] = term;
      term *= 2 * x - 1;
    }
    power_of_y *= 2 * y - 1;
  }
}

static void terms_of_cell(const PaperGrid *grid, int cell, double terms[PAPER_TERMS]) {
  int row = cell / grid->columns;
  terms_at((cell % grid->columns + 0.5) / grid->columns, (row + 0.5) / grid->rows, terms);
}

static void evaluate(const Paper *paper, const double terms[PAPER_TERMS], double colour[3]) {
  for (int channel = 0; channel < 3; channel++) {
    colour[channel] = 0;
    for (int i = 0; i < PAPER_TERMS; i++)
      colour[channel] += paper->weights[channel][i] * terms[i];
  }
}

static Rgba rounded(const double colour[3]) {
  return (Rgba){(uint8_t)nearest_code(colour[0] / 255, 8),
                (uint8_t)nearest_code(colour[1] / 255, 8),
                (uint8_t)nearest_code(colour[2] / 255, 8), 255};
}

/* The normal equations, with a right-hand side for each channel. */
typedef double Equations[PAPER_TERMS][PAPER_TERMS + 3];

/* Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivoting. */
static void solve(Equations equations, Paper *paper) {
  for (int pivot = 0; pivot < PAPER_TERMS; pivot++) {
    for (int row = 0; row < PAPER_TERMS; row++) {
      if (row == pivot)
        continue;
      double factor = equations[row][pivot] / equations[pivot][pivot];
      for (int column = pivot; column < PAPER_TERMS + 3; column++)
        equations[row][column] -= factor * equations[pivot][column];
    }
  }
  for (int i = 0; i < PAPER_TERMS; i++) {
    for (int channel = 0; channel < 3; channel++)
      paper->weights[channel][i] = equations[i][PAPER_TERMS + channel] / equations[i][i];
  }
}

static void fit(Paper *paper, PaperGrid *grid) {
  /* Keeps the polynomial level under the subject, where no cell holds it. */
  static const double stiffness = 0.02;
  Equations equations = {0};
  for (int i = 1; i < PAPER_TERMS; i++)
    equations[i][i] = stiffness;

  double terms[PAPER_TERMS];
  for (int i = 0; i < cell_count(grid); i++) {
    if (!grid->cells[i].is_paper)
      continue;
    terms_of_cell(grid, i, terms);
    for (int row = 0; row < PAPER_TERMS; row++) {
      for (int column = 0; column < PAPER_TERMS; column++)
        equations[row][column] += terms[row] * terms[column];
      for (int channel = 0; channel < 3; channel++)
        equations[row][PAPER_TERMS + channel] += terms[row] * grid->cells[i].mean[channel];
    }
  }
  solve(equations, paper);

  for (int i = 0; i < cell_count(grid); i++) {
    double colour[3];
    terms_of_cell(grid, i, terms);
    evaluate(paper, terms, colour);
    grid->cells[i].is_paper &= mean_distance(colour, grid->cells[i].mean) <= WORST_FIT;
  }
}

static void describe(Paper *paper, const PaperGrid *grid, const Rgba *plain) {
  int deviations[256] = {0};
  double sum[3] = {0};
  int count = 0;
  int strays = 0;
  for (int i = 0; i < cell_count(grid); i++) {
    if (!is_amid_paper(grid, i))
      continue;
    Rgba mean = rounded(grid->cells[i].mean);
    for (int sample = 0; sample < SAMPLES; sample++) {
      Rgba pixel = sample_of_cell(grid, i, sample);
      deviations[rgba_distance(pixel, mean)]++;
      strays += !plain || rgba_distance(pixel, *plain) > PAPER_TOLERANCE;
    }
    for (int channel = 0; channel < 3; channel++)
      sum[channel] += grid->cells[i].mean[channel];
    count += SAMPLES;
  }
  if (!count)
    return;

  int usual = 0;
  for (int rougher = count - deviations[0]; rougher > count / GRAIN_SHARE;) {
    usual++;
    rougher -= deviations[usual];
  }
  for (int channel = 0; channel < 3; channel++)
    sum[channel] *= (double)SAMPLES / count;
  paper->colour = rounded(sum);
  paper->is_found = true;
  paper->grain = 2 * usual;
  paper->is_uneven = strays > count / STRAY_SHARE && paper->grain <= COARSEST_GRAIN;
}

bool paper_find(Paper *paper, const Bitmap *art, const Rgba *plain, Error *error) {
  *paper = (Paper){0};
  PaperGrid grid;
  bool ok = paper_cells_find(&grid, art, error);
  for (int i = 0; i < FITS && paper_surrounds(&grid); i++)
    fit(paper, &grid);
  if (paper_surrounds(&grid))
    describe(paper, &grid, plain);
  free(grid.cells);
  return ok;
}

/* The mean of the 3 x 3 pixels around one, which has a third of its grain. */
static Rgba smoothed_pixel(const Bitmap *art, int x, int y) {
  int red = 0;
  int green = 0;
  int blue = 0;
  for (int k = 0; k < 9; k++) {
    size_t column = (size_t)CLAMP(x + k % 3 - 1, 0, art->width - 1);
    size_t row = (size_t)CLAMP(y + k / 3 - 1, 0, art->height - 1);
    Rgba pixel = bitmap_pixel(art, row * (size_t)art->width + column);
    red += pixel.r;
    green += pixel.g;
    blue += pixel.b;
  }
  return (Rgba){(uint8_t)((red + 4) / 9), (uint8_t)((green + 4) / 9), (uint8_t)((blue + 4) / 9)};
}

typedef struct {
  const Paper *paper;
  const Bitmap *art;
  Plane *distances;
} Comparison;

static void compare_rows(void *context, int first_row, int end_row) {
  const Comparison *comparison = context;
  const Bitmap *art = comparison->art;

  /* The paper changes by well under a code in this many pixels. */
  int span = 1 + art->width / (8 * CELLS_A_SIDE);
  Rgba expected = {0};
  for (int y = first_row; y < end_row; y++) {
    for (int x = 0; x < art->width; x++) {
      if (x % span == 0) {
        double terms[PAPER_TERMS];
        double colour[3];
        terms_at((x + span / 2.0) / art->width, (y + 0.5) / art->height, terms);
        evaluate(comparison->paper, terms, colour);
        expected = rounded(colour);
      }

      /* Where grain could explain the difference, the neighbours must bear it out. */
      size_t index = (size_t)y * (size_t)art->width + (size_t)x;
      int distance = rgba_distance(bitmap_pixel(art, index), expected);
      if (distance > PAPER_TOLERANCE && distance <= comparison->paper->grain + WORST_FIT) {
        int smoothed = rgba_distance(smoothed_pixel(art, x, y), expected);
        distance = MIN(distance, smoothed);
      }
      comparison->distances->values[index] = (uint8_t)distance;
    }
  }
}

void paper_distances(const Paper *paper, const Bitmap *art, Plane *distances) {
  Comparison comparison = {paper, art, distances};
  parallel_rows(art->width, art->height, compare_rows, &comparison);
}
