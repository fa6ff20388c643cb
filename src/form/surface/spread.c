/* The values are smooth except near a crack. So a large piece is solved at every second or fourth
 * pixel and interpolated, and only a band along its cracks is then relaxed pixel by pixel. */
#include "form/surface/spread.h"

#include "base/pages.h"
#include "base/parallel.h"
#include "form/surface/membrane.h"

#include <assert.h>
#include <stdlib.h>

enum {
  /* Sizes of the piece from which the nodes are so far apart. */
  SIZE_FOR_EVERY_SECOND = 70,
  SIZE_FOR_EVERY_FOURTH = 300,
  SWEEPS_PER_SPACING = 4,
};

/* Half a code of an 8-bit map. The error that is left is smaller than the last move. */
static const float tolerance = 0.004F;
/* About the best for a band a few pixels wide. */
static const float over_relaxation = 1.5F;

/* A pixel of the band, with its own equation. */
typedef struct {
  uint32_t pixel;
  float links[4]; /* in the order of link_toward */
  float anchor, inverse;
  float loads[2];
} BandNode;

typedef struct {
  const Spreading *given;
  int width, height; /* of the piece */
  int spacing;
  Membrane coarse;  /* node (1, 1) lies on the first pixel */
  float *values[2]; /* for each node */
  Plane near_crack; /* for each square between four nodes */
  ARRAY(BandNode) band;
} Spreader;

static size_t node_at(const Spreader *spreader, int column, int row) {
  return (size_t)(row + 1) * (size_t)spreader->coarse.width + (size_t)(column + 1);
}

static uint32_t part_at(const Spreader *spreader, int x, int y) {
  if (x >= spreader->width || y >= spreader->height)
    return 0;
  return spreader->given->parts[(size_t)y * (size_t)spreader->width + (size_t)x];
}

static void link_nodes(Spreader *spreader) {
  int spacing = spreader->spacing;
  for (int row = 0; row * spacing < spreader->height; row++) {
    for (int column = 0; column * spacing < spreader->width; column++) {
      uint32_t part = part_at(spreader, column * spacing, row * spacing);
      if (!part)
        continue;
      size_t node = node_at(spreader, column, row);
      spreader->coarse.right[node] =
          part_at(spreader, (column + 1) * spacing, row * spacing) == part;
      spreader->coarse.below[node] =
          part_at(spreader, column * spacing, (row + 1) * spacing) == part;
    }
  }
}

/* A hold that lies between two nodes acts on the one behind it, through the pixels between. */
static void hold_node(Spreader *spreader, const Hold *hold) {
  int spacing = spreader->spacing;
  int x = (int)(hold->pixel % (uint32_t)spreader->width);
  int y = (int)(hold->pixel / (uint32_t)spreader->width);
  int way = hold->other > hold->pixel ? 1 : -1;
  bool is_across = hold->other - hold->pixel == (uint32_t)way;
  if ((is_across ? y : x) % spacing)
    return;

  uint32_t part = part_at(spreader, x, y);
  int *along = is_across ? &x : &y;
  int distance = 0;
  for (; *along % spacing; distance++) {
    *along -= way;
    if (part_at(spreader, x, y) != part)
      return;
  }

  size_t node = node_at(spreader, x / spacing, y / spacing);
  size_t beyond = node + (size_t)(way * (is_across ? 1 : spreader->coarse.width));
  float *link = membrane_link(&spreader->coarse, node, beyond);
  *link = MIN(*link, (float)spacing * hold->link / ((float)(spacing - 1) * hold->link + 1));
  float scale = (float)spacing / ((float)distance * hold->anchor + 1);
  spreader->coarse.anchors[node] += scale * hold->anchor;
  spreader->values[0][node] += scale * hold->load.x;
  spreader->values[1][node] += scale * hold->load.y;
}

static bool solve_nodes(Spreader *spreader, Error *error) {
  int columns = divide_up(spreader->width, spreader->spacing);
  int rows = divide_up(spreader->height, spreader->spacing);
  if (!membrane_make(&spreader->coarse, columns + 3, rows + 3, error))
    return false;
  for (int i = 0; i < 2; i++) {
    spreader->values[i] = pages_allocate(membrane_size(&spreader->coarse), sizeof(float));
    if (!spreader->values[i])
      return fail_memory(error);
  }

  link_nodes(spreader);
  bool has_free_side = false;
  ARRAY_EACH (hold, spreader->given->holds) {
    hold_node(spreader, hold);
    has_free_side |= hold->anchor <= 0;
  }

  /* A part that lies behind all its neighbours, as the floor of a pit does, turns away nowhere. */
  if (has_free_side && !membrane_tether(&spreader->coarse, spreader->values, error))
    return false;
  if (!membrane_prepare(&spreader->coarse, error))
    return false;
  return membrane_solve(&spreader->coarse, spreader->values, 2, tolerance, error);
}

/* From those of the four nodes round it that are in the pixel's own part. */
static float interpolate_near_crack(const Spreader *spreader, const float *values, int x, int y) {
  int spacing = spreader->spacing;
  float sum = 0;
  float weights = 0;
  for (int corner = 0; corner < 4; corner++) {
    int column = x / spacing + corner % 2;
    int row = y / spacing + corner / 2;
    if (part_at(spreader, column * spacing, row * spacing) != part_at(spreader, x, y))
      continue;
    float weight =
        (float)((spacing - abs(x - column * spacing)) * (spacing - abs(y - row * spacing))) + 0.01F;
    sum += weight * values[node_at(spreader, column, row)];
    weights += weight;
  }
  return weights > 0 ? sum / weights : 0;
}

static void interpolate_row(const Spreader *spreader, const float *values, int y, float *pixels) {
  int spacing = spreader->spacing;
  float step = 1 / (float)spacing;
  float down = (float)(y % spacing) * step;
  const float *above = values + node_at(spreader, 0, y / spacing);
  const float *below = above + spreader->coarse.width;
  const uint8_t *near_crack = plane_row(&spreader->near_crack, y / spacing);
  for (int column = 0; column < spreader->near_crack.width; column++) {
    int first = column * spacing;
    if (near_crack[column] && spacing > 1) {
      for (int x = first; x < first + spacing; x++) {
        if (part_at(spreader, x, y))
          pixels[x] = interpolate_near_crack(spreader, values, x, y);
      }
    } else if (part_at(spreader, first, y)) {
      float left = above[column] + down * (below[column] - above[column]);
      float right = above[column + 1] + down * (below[column + 1] - above[column + 1]);
      for (int i = 0; i < spacing; i++)
        pixels[first + i] = left + (float)i * step * (right - left);
    }
  }
}

static int link_toward(const Hold *hold) {
  bool is_after = hold->other > hold->pixel;
  uint32_t apart = is_after ? hold->other - hold->pixel : hold->pixel - hold->other;
  return (apart == 1 ? 0 : 2) + is_after;
}

static int by_pixel(const void *pixel, const void *node) {
  uint32_t wanted = *(const uint32_t *)pixel;
  uint32_t other = ((const BandNode *)node)->pixel;
  return (wanted > other) - (wanted < other);
}

static bool gather_band(Spreader *spreader) {
  int spacing = spreader->spacing;
  for (int y = 0; y < spreader->height; y++) {
    const uint8_t *near_crack = plane_row(&spreader->near_crack, y / spacing);
    for (int column = 0; column < spreader->near_crack.width; column++) {
      for (int x = column * spacing; near_crack[column] && x < (column + 1) * spacing; x++) {
        BandNode node = {(uint32_t)y * (uint32_t)spreader->width + (uint32_t)x, {1, 1, 1, 1}};
        if (part_at(spreader, x, y) && !array_push(&spreader->band, node))
          return false;
      }
    }
  }

  ARRAY_EACH (hold, spreader->given->holds) {
    BandNode *node =
        bsearch(&hold->pixel, spreader->band.items, spreader->band.count, sizeof *node, by_pixel);
    assert(node);
    node->links[link_toward(hold)] = MIN(node->links[link_toward(hold)], hold->link);
    node->anchor += hold->anchor;
    node->loads[0] += hold->load.x;
    node->loads[1] += hold->load.y;
  }
  ARRAY_EACH (node, &spreader->band) {
    float total = node->anchor + node->links[0] + node->links[1] + node->links[2] + node->links[3];
    node->inverse = total > 0 ? 1 / total : 0;
  }
  return true;
}

static void refine(void *context, int which) {
  const Spreader *spreader = context;
  float *v = spreader->given->values[which];
  size_t width = (size_t)spreader->width;
  for (int y = 0; y < spreader->height; y++)
    interpolate_row(spreader, spreader->values[which], y, v + (size_t)y * width);

  for (int sweep = 0; sweep < SWEEPS_PER_SPACING * spreader->spacing; sweep++) {
    /* The last sweeps are plain, since over-relaxing leaves a ripple. */
    float push = sweep + 2 < SWEEPS_PER_SPACING * spreader->spacing ? over_relaxation : 1;
    ARRAY_EACH (node, &spreader->band) {
      size_t i = node->pixel;
      float others = node->loads[which] + node->links[1] * v[i + 1] +
                     node->links[2] * v[i - width] + node->links[3] * v[i + width];
      float gain = push * node->inverse;
      v[i] = (v[i] * (1 - push) + gain * others) + gain * node->links[0] * v[i - 1];
    }
  }
}

static bool refine_pixels(Spreader *spreader, Error *error) {
  int spacing = spreader->spacing;
  Plane *near_crack = &spreader->near_crack;
  if (!plane_make(near_crack, divide_up(spreader->width, spacing),
                  divide_up(spreader->height, spacing), error))
    return false;
  if (spacing > 1) {
    uint32_t width = (uint32_t)spreader->width;
    ARRAY_EACH (hold, spreader->given->holds)
      plane_row(near_crack,
                (int)(hold->pixel / width) / spacing)[(int)(hold->pixel % width) / spacing] = 1;
    plane_dilate(near_crack, 1);
    if (!gather_band(spreader))
      return fail_memory(error);
  }
  parallel_pair(spreader->given->piece->area, refine, spreader);
  return true;
}

bool spread_values(const Spreading *spreading, Error *error) {
  const Piece *piece = spreading->piece;
  Spreader spreader = {spreading, piece->place.width, piece->place.height, 1};
  if (piece_size(piece) >= SIZE_FOR_EVERY_SECOND)
    spreader.spacing = piece_size(piece) >= SIZE_FOR_EVERY_FOURTH ? 4 : 2;

  bool ok = solve_nodes(&spreader, error);
  if (ok)
    ok = refine_pixels(&spreader, error);
  membrane_free(&spreader.coarse);
  free(spreader.values[0]);
  free(spreader.values[1]);
  free(spreader.near_crack.values);
  free(spreader.band.items);
  return ok;
}
