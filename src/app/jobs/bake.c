/* A shader for the pipeline, which samples the mesh and the mask and encodes each normal. */
#include "app/jobs/bake.h"

#include "base/vec3.h"
#include "render/pipeline/map_picture.h"
#include "render/resources/kinds.h"

#include <assert.h>

/* The vector and scalar modes write -1..1 as the 8-bit codes 1..255, which leaves 0 for absent. */
enum { ZERO_CODE = 128, UNIT_CODES = 127 };

typedef struct {
  BakeMode mode;
  PixelFormat format;
  Resource *mesh;
  Resource *mask; /* or NULL */
} Bake;

static int channels_of(BakeMode mode) {
  switch (mode) {
  case BAKE_SCALAR_X:
  case BAKE_SCALAR_Y:
    return 1;
  case BAKE_VECTOR:
    return 3;
  default:
    return 4;
  }
}

/* Whether the mask, laid over white, is darker than code 128. The weights are Rec. 709's. */
static bool is_masked(const Samples *mask, int i) {
  double *const *plane = mask->planes;
  double grey = 0.2126 * plane[0][i] + 0.7152 * plane[1][i] + 0.0722 * plane[2][i];
  return grey * plane[3][i] + 1 - plane[3][i] < 0.5;
}

/* The pixel's samples, each 0..1. */
static void encode_normal(BakeMode mode, Vec3 normal, bool is_present, double values[4]) {
  if (mode == BAKE_OPENGL || mode == BAKE_DIRECTX) {
    normal_map_colour(is_present ? normal : (Vec3){0, 0, 1}, mode == BAKE_DIRECTX, values);
    values[3] = is_present;
    return;
  }

  const double components[3] = {mode == BAKE_SCALAR_Y ? normal.y : normal.x, normal.y, normal.z};
  for (int i = 0; i < 3; i++)
    values[i] = is_present ? (ZERO_CODE + UNIT_CODES * components[i]) / 255 : 0;
}

static void bake_span(const Bake *bake, const FilledBand *filled, Span span, uint8_t *pixels) {
  SampleBuffer normal_buffer;
  SampleBuffer mask_buffer;
  Samples normals = samples_in(&normal_buffer);
  Samples mask = samples_in(&mask_buffer);
  int channels = bake->format.channels;
  int depth = bake->format.depth;

  if (channels == 1)
    resource_mesh_linear_blend(bake->mesh, filled, span, &normals);
  else
    resource_sample(bake->mesh, CHANNEL_NORMAL, filled, span, &normals);
  if (bake->mask)
    resource_sample(bake->mask, CHANNEL_DATA, filled, span, &mask);

  for (int i = 0; i < span.count; i++) {
    Vec3 normal = {normals.planes[0][i], normals.planes[1][i], normals.planes[2][i]};
    bool is_present = span_mask_has(&normals.present, i) && !(bake->mask && is_masked(&mask, i));
    double values[4] = {0};
    encode_normal(bake->mode, normal, is_present, values);
    for (int c = 0; c < channels; c++)
      store_sample(pixels, depth, (size_t)i * channels + c, nearest_code(values[c], depth));
  }
}

static bool bake_band(void *context, int worker, const FilledBand *filled, uint8_t *pixels,
                      Error *error) {
  (void)worker;
  (void)error;

  const Bake *bake = context;
  size_t pixel_size = format_pixel_size(&bake->format);
  for (Span span = {0}; band_next_span(&filled->band, &span);)
    bake_span(bake, filled, span, pixels + band_offset(&filled->band, span) * pixel_size);
  return true;
}

/* The mask gives the picture its size. */
static bool open_mask(Bake *bake, ResourceSet *resources, const BakeOptions *options,
                      Error *error) {
  ResourceSource source = {&mask_resource, "mask", options->mask_path};
  bake->mask = resources_add(resources, &source, options->reporter, error);
  if (!bake->mask)
    return false;
  resources->width = bake->mask->width;
  resources->height = bake->mask->height;
  return true;
}

static bool open_resources(Bake *bake, ResourceSet *resources, const char *mesh_path,
                           const BakeOptions *options, Error *error) {
  if (options->mask_path && !open_mask(bake, resources, options, error))
    return false;

  bake->mesh = resources_add(
      resources, &(ResourceSource){&mesh_resource, "mesh", mesh_path, (Place){0}}, NULL, error);
  if (!bake->mesh)
    return false;
  return resources_finish(resources, error);
}

static bool save(Bake *bake, ResourceSet *resources, const char *path, const BakeOptions *options,
                 Error *error) {
  bake->format = (PixelFormat){
      resources->width, resources->height, channels_of(options->mode),
      options->depth,   .is_data = true,   .resolution = resources_resolution(resources)};
  Picture picture = {.grid = {resources->width, resources->height, 1},
                     .format = bake->format,
                     .resources = resources,
                     .shader = {bake_band, bake},
                     .reporter = options->reporter};
  return pipeline_save_png(&picture, path, error);
}

bool bake_to_png(const char *mesh_path, const char *output_path, const BakeOptions *options,
                 Error *error) {
  assert(options->depth == 8 || options->depth == 16);

  ResourceSet resources = {.width = options->width, .height = options->height};
  Bake bake = {.mode = options->mode};
  bool ok = open_resources(&bake, &resources, mesh_path, options, error);
  if (ok)
    ok = save(&bake, &resources, output_path, options, error);
  if (ok)
    resources_report_losses(&resources, options->reporter);
  resources_free(&resources);
  return ok;
}
