/* Poisson's equation on a coarse grid, by over-relaxation. */
#include "form/parts/mound.h"

#include <string.h>

enum { SWEEPS = MOUND_CELLS, SMALLEST_CELL = 2 };

static const float over_relaxation = 1.8F;

void mound_raise(Mound *mound, const Piece *piece) {
  Rectangle place = piece->place;
  memset(mound, 0, sizeof *mound);
  mound->cell = MAX((float)MAX(place.width, place.height) / MOUND_CELLS, SMALLEST_CELL);
  int columns = MIN((int)ceilf((float)place.width / mound->cell), MOUND_CELLS);
  int rows = MIN((int)ceilf((float)place.height / mound->cell), MOUND_CELLS);

  bool is_inside[MOUND_CELLS][MOUND_CELLS];
  for (int y = 0; y < rows; y++) {
    for (int x = 0; x < columns; x++)
      is_inside[y][x] = plane_at(&piece->coverage, (int)(((float)x + 0.5F) * mound->cell),
                                 (int)(((float)y + 0.5F) * mound->cell)) >= HALF_COVERED;
  }

  for (int sweep = 0; sweep < SWEEPS; sweep++) {
    for (int y = 1; y <= rows; y++) {
      for (int x = 1; x <= columns; x++) {
        if (!is_inside[y - 1][x - 1])
          continue;
        float around =
            mound->f[y][x - 1] + mound->f[y][x + 1] + mound->f[y - 1][x] + mound->f[y + 1][x];
        mound->f[y][x] += over_relaxation * (1 + around / 4 - mound->f[y][x]);
      }
    }
  }
}

Point mound_downhill(const Mound *mound, Point at) {
  int x = CLAMP((int)(at.x / mound->cell + 0.5F), 0, MOUND_CELLS + 1);
  int y = CLAMP((int)(at.y / mound->cell + 0.5F), 0, MOUND_CELLS + 1);
  float top_left = mound->f[y][x];
  float top_right = mound->f[y][x + 1];
  float bottom_left = mound->f[y + 1][x];
  float bottom_right = mound->f[y + 1][x + 1];

  Point downhill = {(top_left + bottom_left - top_right - bottom_right) / 4,
                    (top_left + top_right - bottom_left - bottom_right) / 4};
  float f = (top_left + top_right + bottom_left + bottom_right) / 4;
  float squared = point_dot(downhill, downhill) + MAX(f, 0);
  return squared > 0 ? point_scale(downhill, 1 / sqrtf(squared)) : (Point){0};
}
