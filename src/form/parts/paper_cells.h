/* A picture averaged in coarse cells, and which of them are bare paper. */
#pragma once

#include "base/message.h"
#include "image/raster/bitmap.h"

enum {
  CELLS_A_SIDE = 64,  /* along the longer one */
  SAMPLES_A_SIDE = 8, /* of a cell */
  SAMPLES = SAMPLES_A_SIDE * SAMPLES_A_SIDE,
};

typedef struct {
  double mean[3];
  bool is_paper;
} PaperCell;

typedef struct {
  const Bitmap *art;
  int columns, rows;
  PaperCell *cells;
} PaperGrid;

/* A small picture has no cells. The caller frees them even after a failure. */
bool paper_cells_find(PaperGrid *grid, const Bitmap *art, Error *error);

static inline int cell_count(const PaperGrid *grid) {
  return grid->columns * grid->rows;
}

Rgba sample_of_cell(const PaperGrid *grid, int cell, int sample);

/* Whether paper has most of the border. */
bool paper_surrounds(const PaperGrid *grid);

/* Its neighbours are paper too: a cell beside the subject may hold a little of it. */
bool is_amid_paper(const PaperGrid *grid, int cell);

/* The largest difference in red, green or blue. */
double mean_distance(const double a[3], const double b[3]);
