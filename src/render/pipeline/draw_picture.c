/* Rasterises each band once for each sample, and averages the samples in linear light. */
#include "render/pipeline/draw_picture.h"

#include "base/limits.h"
#include "base/simd.h"
#include "geometry/draw/screen.h"
#include "image/raster/srgb.h"
#include "render/pipeline/pipeline.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

_Static_assert((int)MOST_SAMPLES <= (int)SUBPIXELS, "each sample has a column of subpixels");

/* An 8-bit code times this is the 16-bit code of the same value. */
enum { WIDENING = UINT16_MAX / UINT8_MAX };

/* One worker's buffers for a band, made when it first draws. */
typedef struct {
  Fragment *fragments;
  Colour *sums; /* of linear light times alpha, and of alpha */
} Scratch;

/* Workers share it, and write only `shows_any` and their own scratch. */
typedef struct {
  Screen screen;
  const DrawOptions *options;
  double *linear; /* NULL where each pixel is one sample on nothing, and needs no mixing */
  int stride;     /* of the samples' lattice */
  size_t band_pixels;
  atomic_bool shows_any;
  Scratch scratch[LIMIT_THREADS]; /* by worker */
} Drawer;

/* The squared distance between a lattice's nearest samples, or 0 if two of them share a row. */
static int lattice_spacing(int samples, int stride) {
  int nearest = samples * samples;
  for (int i = 1; i < samples; i++) {
    int row = i * stride % samples;
    if (row == 0)
      return 0;
    int x = MIN(i, samples - i);
    int y = MIN(row, samples - row);
    nearest = MIN(nearest, x * x + y * y);
  }
  return nearest;
}

/* A lattice with one sample in each row and each column of the pixel, as far apart as can be. */
static int lattice_stride(int samples) {
  int best = 1;
  int widest = 0;
  for (int stride = 1; stride < samples; stride++) {
    int spacing = lattice_spacing(samples, stride);
    if (spacing > widest) {
      best = stride;
      widest = spacing;
    }
  }
  return best;
}

/* The middle of one of a pixel's `count` columns or rows, in subpixels. */
static int cell_centre(int cell, int count) {
  return (2 * cell + 1) * SUBPIXELS / (2 * count);
}

static SamplePoint sample_point(int index, int samples, int stride) {
  assert(index >= 0 && index < samples);

  /* No lattice of four is as good as the rotated grid. */
  static const int rotated_grid_columns[] = {1, 3, 0, 2};
  if (samples == (int)COUNT_OF(rotated_grid_columns))
    return (SamplePoint){cell_centre(rotated_grid_columns[index], samples),
                         cell_centre(index, samples)};
  return (SamplePoint){cell_centre(index, samples), cell_centre(index * stride % samples, samples)};
}

/* The 16-bit code divided by WIDENING and rounded, with no division. */
ALWAYS_INLINE uint8_t narrow_code(uint16_t code) {
  return (uint8_t)((code * 255U + 32895) >> 16);
}

FOR_EACH_CPU static void store_fragments(const Fragment *fragments, size_t count, int depth,
                                         uint8_t *restrict pixels) {
  if (depth == 8) {
    for (size_t i = 0; i < count; i++)
      for (size_t c = 0; c < 4; c++)
        pixels[4 * i + c] = narrow_code(fragments[i].colour[c]);
  } else {
    for (size_t i = 0; i < 4 * count; i++)
      store_sample(pixels, 16, i, fragments[i / 4].colour[i % 4]);
  }
}

static void accumulate(const Drawer *drawer, const Scratch *scratch, size_t count) {
  for (size_t i = 0; i < count; i++) {
    const uint16_t *codes = scratch->fragments[i].colour;
    if (!codes[3])
      continue;
    Colour colour = {(float)drawer->linear[codes[0]], (float)drawer->linear[codes[1]],
                     (float)drawer->linear[codes[2]], 1};
    scratch->sums[i] += colour * ((float)codes[3] / UINT16_MAX);
  }
}

/* In linear light, times its alpha. */
static Colour background_colour(const Drawer *drawer) {
  const uint8_t *codes = drawer->options->background;
  Colour background = {1, 1, 1, 1};
  for (int c = 0; c < 3; c++)
    background[c] = (float)drawer->linear[codes[c] * WIDENING];
  return background * ((float)codes[3] / UINT8_MAX);
}

/* Lays each pixel's mean over the background, and stores it with straight alpha. */
static void store_means(const Drawer *drawer, const Colour *sums, size_t count, uint8_t *pixels) {
  const DrawOptions *options = drawer->options;
  Colour background = background_colour(drawer);

  for (size_t first = 0; first < count; first += SPAN_PIXELS) {
    SampleBuffer buffer;
    size_t size = MIN(count - first, SPAN_PIXELS);
    for (size_t i = 0; i < size; i++) {
      Colour mean = sums[first + i] / (float)options->samples;
      mean += background * (1 - mean[3]);
      for (int c = 0; c < 4; c++)
        buffer.planes[c][i] = c < 3 && mean[3] > 0 ? mean[c] / mean[3] : mean[c];
    }

    Samples colours = samples_in(&buffer);
    srgb_encode_pixels((const double *const *)colours.planes, (int)size, options->depth,
                       pixels + first * rgba_size(options->depth));
  }
}

static bool any_is_visible(const Fragment *fragments, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (fragments[i].colour[3])
      return true;
  return false;
}

static void rasterise(Drawer *drawer, const Band *band, SamplePoint point, Fragment *fragments) {
  screen_rasterise(&drawer->screen, band, point, fragments);

  size_t count = (size_t)band->rows * (size_t)band->grid.width;
  if (!drawer->shows_any && any_is_visible(fragments, count))
    drawer->shows_any = true;
}

static bool prepare_scratch(const Drawer *drawer, Scratch *scratch) {
  if (!scratch->fragments) {
    size_t sum_count = drawer->linear ? drawer->band_pixels : 1;
    scratch->fragments = malloc(drawer->band_pixels * sizeof(Fragment));
    scratch->sums = malloc(sum_count * sizeof(Colour));
  }
  return scratch->fragments && scratch->sums;
}

static bool draw_band(void *context, int worker, const FilledBand *filled, uint8_t *pixels,
                      Error *error) {
  Drawer *drawer = context;
  const DrawOptions *options = drawer->options;
  size_t count = (size_t)filled->band.rows * (size_t)options->width;
  assert(worker < LIMIT_THREADS && count <= drawer->band_pixels);

  Scratch *scratch = &drawer->scratch[worker];
  if (!prepare_scratch(drawer, scratch))
    return fail_memory(error);

  if (!drawer->linear) {
    rasterise(drawer, &filled->band, PIXEL_CENTRE, scratch->fragments);
    store_fragments(scratch->fragments, count, options->depth, pixels);
    return true;
  }

  memset(scratch->sums, 0, count * sizeof(Colour));
  for (int i = 0; i < options->samples; i++) {
    SamplePoint point = sample_point(i, options->samples, drawer->stride);
    rasterise(drawer, &filled->band, point, scratch->fragments);
    accumulate(drawer, scratch, count);
  }
  store_means(drawer, scratch->sums, count, pixels);
  return true;
}

static bool run_drawer(Drawer *drawer, const DrawList *list, const char *path, Error *error) {
  const DrawOptions *options = drawer->options;
  bool is_mixed = options->samples > 1 || options->background[3];
  if (is_mixed) {
    drawer->linear = srgb_linear_table(16);
    if (!drawer->linear)
      return fail_memory(error);
  }
  if (!screen_build(&drawer->screen, list, options->width, options->height, error))
    return false;

  Picture picture = {.grid = {options->width, options->height, 1},
                     .format = {options->width, options->height, 4, options->depth},
                     .resources = &(ResourceSet){0},
                     .shader = {draw_band, drawer},
                     .reporter = options->reporter};
  drawer->band_pixels = (size_t)pipeline_layout(&picture).band_rows * (size_t)options->width;
  return pipeline_save_png(&picture, path, error);
}

static void free_drawer(Drawer *drawer) {
  for (size_t i = 0; i < COUNT_OF(drawer->scratch); i++) {
    free(drawer->scratch[i].fragments);
    free(drawer->scratch[i].sums);
  }
  screen_free(&drawer->screen);
  free(drawer->linear);
}

bool draw_to_png(const DrawList *list, const char *path, const DrawOptions *options,
                 bool *shows_any, Error *error) {
  assert(options->samples >= 1 && options->samples <= MOST_SAMPLES);
  assert(options->depth == 8 || options->depth == 16);

  Drawer drawer = {.options = options, .stride = lattice_stride(options->samples)};
  bool ok = run_drawer(&drawer, list, path, error);
  *shows_any = drawer.shows_any;
  free_drawer(&drawer);
  return ok;
}
