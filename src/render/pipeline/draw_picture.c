#include "render/pipeline/draw_picture.h"

#include "base/limits.h"
#include "base/simd.h"
#include "geometry/draw/screen.h"
#include "image/raster/srgb.h"
#include "render/pipeline/pipeline.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  Fragment *fragments;
  Colour *sums; /* of linear light times alpha, and of alpha */
} Scratch;

typedef struct {
  Screen screen;
  const DrawOptions *options;
  double *linear; /* NULL where each pixel is one sample on nothing, and needs no mixing */
  int stride;     /* of the samples' lattice */
  size_t band_pixels;
  atomic_bool shows_any;
  Scratch scratch[LIMIT_THREADS];
} Drawer;

/* A lattice with one sample in each row and each column of the pixel, as far apart as can be. */
static int lattice_stride(int samples) {
  int best = 1;
  int widest = 0;
  for (int stride = 1; stride < samples; stride++) {
    int nearest = samples * samples;
    for (int i = 1; i < samples; i++) {
      int x = MIN(i, samples - i);
      int y = MIN(i * stride % samples, samples - i * stride % samples);
      nearest = y ? MIN(nearest, x * x + y * y) : 0;
    }
    if (nearest > widest)
      best = stride, widest = nearest;
  }
  return best;
}

static SamplePoint sample_point(int index, int samples, int stride) {
  /* No lattice of four is as good as the rotated grid. */
  if (samples == 4)
    return (SamplePoint[]){{96, 32}, {224, 96}, {32, 160}, {160, 224}}[index];
  return (SamplePoint){(2 * index + 1) * SUBPIXELS / (2 * samples),
                       (2 * (index * stride % samples) + 1) * SUBPIXELS / (2 * samples)};
}

/* The 8-bit code is the 16-bit one divided by 257, and rounded. */
FOR_EACH_CPU static void store_fragments(const Fragment *fragments, size_t count, int depth,
                                         uint8_t *restrict pixels) {
  for (size_t i = 0; depth == 8 && i < count; i++)
    for (size_t c = 0; c < 4; c++)
      pixels[4 * i + c] = (uint8_t)((fragments[i].colour[c] * 255U + 32895) >> 16);
  for (size_t i = 0; depth == 16 && i < 4 * count; i++)
    store_sample(pixels, 16, i, fragments[i / 4].colour[i % 4]);
}

static void accumulate(const Drawer *drawer, const Scratch *scratch, size_t count) {
  for (size_t i = 0; i < count; i++) {
    const uint16_t *codes = scratch->fragments[i].colour;
    if (!codes[3])
      continue;
    Colour colour = {(float)drawer->linear[codes[0]], (float)drawer->linear[codes[1]],
                     (float)drawer->linear[codes[2]], 1};
    scratch->sums[i] += colour * ((float)codes[3] / 65535);
  }
}

static void store_means(const Drawer *drawer, const Colour *sums, size_t count, uint8_t *pixels) {
  const DrawOptions *options = drawer->options;
  Colour background = {1, 1, 1, 1};
  for (int c = 0; c < 3; c++)
    background[c] = (float)drawer->linear[options->background[c] * 257];
  background *= (float)options->background[3] / 255;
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

static void rasterise(Drawer *drawer, const Band *band, SamplePoint point, Fragment *fragments) {
  screen_rasterise(&drawer->screen, band, point, fragments);
  size_t count = drawer->shows_any ? 0 : (size_t)band->rows * (size_t)band->grid.width;
  size_t at = 0;
  while (at < count && !fragments[at].colour[3])
    at++;
  if (at < count)
    drawer->shows_any = true;
}

static bool draw_band(void *context, int worker, const FilledBand *filled, uint8_t *pixels,
                      Error *error) {
  Drawer *drawer = context;
  const DrawOptions *options = drawer->options;
  Scratch *scratch = &drawer->scratch[worker];
  size_t count = (size_t)filled->band.rows * (size_t)options->width;
  if (!scratch->fragments) {
    scratch->fragments = malloc(drawer->band_pixels * sizeof(Fragment));
    scratch->sums = malloc((drawer->linear ? drawer->band_pixels : 1) * sizeof(Colour));
  }
  if (!scratch->fragments || !scratch->sums)
    return fail_memory(error);
  if (!drawer->linear) {
    rasterise(drawer, &filled->band, PIXEL_CENTRE, scratch->fragments);
    store_fragments(scratch->fragments, count, options->depth, pixels);
    return true;
  }
  memset(scratch->sums, 0, count * sizeof(Colour));
  for (int i = 0; i < options->samples; i++) {
    rasterise(drawer, &filled->band, sample_point(i, options->samples, drawer->stride),
              scratch->fragments);
    accumulate(drawer, scratch, count);
  }
  store_means(drawer, scratch->sums, count, pixels);
  return true;
}

bool draw_to_png(const DrawList *list, const char *path, const DrawOptions *options,
                 bool *shows_any, Error *error) {
  Drawer drawer = {.options = options, .stride = lattice_stride(options->samples)};
  Picture picture = {.grid = {options->width, options->height, 1},
                     .format = {options->width, options->height, 4, options->depth},
                     .resources = &(ResourceSet){0},
                     .shader = {draw_band, &drawer},
                     .reporter = options->reporter};
  drawer.band_pixels = (size_t)pipeline_layout(&picture).band_rows * (size_t)options->width;
  bool is_mixed = options->samples > 1 || options->background[3];
  bool ok = (!is_mixed || (drawer.linear = srgb_linear_table(16)) || fail_memory(error)) &&
            screen_build(&drawer.screen, list, options->width, options->height, error) &&
            pipeline_save_png(&picture, path, error);
  for (size_t i = 0; i < COUNT_OF(drawer.scratch); i++)
    free(drawer.scratch[i].fragments), free(drawer.scratch[i].sums);
  *shows_any = drawer.shows_any;
  screen_free(&drawer.screen);
  free(drawer.linear);
  return ok;
}
