#include "app/jobs/bake.h"

#include "base/vec3.h"
#include "image/png/png_reader.h"
#include "render/pipeline/map_picture.h"
#include "render/resources/kinds.h"

typedef struct {
  BakeMode mode;
  PixelFormat format;
  Resource *mesh, *mask;
} Bake;

static int channels_of(BakeMode mode) {
  return mode == BAKE_VECTOR ? 3 : mode == BAKE_SCALAR_X || mode == BAKE_SCALAR_Y ? 1 : 4;
}

/* Whether the mask, laid over white, is darker than code 128. */
static bool is_masked(const Samples *mask, int i) {
  double *const *plane = mask->planes;
  double grey = 0.2126 * plane[0][i] + 0.7152 * plane[1][i] + 0.0722 * plane[2][i];
  return grey * plane[3][i] + 1 - plane[3][i] < 0.5;
}

/* The pixel's samples, each 0..1. */
static void encode_normal(BakeMode mode, Vec3 normal, bool is_present, double values[4]) {
  if (channels_of(mode) == 4) {
    normal_map_colour(is_present ? normal : (Vec3){0, 0, 1}, mode == BAKE_DIRECTX, values);
    values[3] = is_present;
    return;
  }
  const double components[3] = {mode == BAKE_SCALAR_Y ? normal.y : normal.x, normal.y, normal.z};
  for (int i = 0; i < 3; i++)
    values[i] = is_present ? (128 + 127 * components[i]) / 255 : 0;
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
  (void)worker, (void)error;
  const Bake *bake = context;
  for (Span span = {0}; band_next_span(&filled->band, &span);)
    bake_span(bake, filled, span,
              pixels + band_offset(&filled->band, span) * format_pixel_size(&bake->format));
  return true;
}

static bool open_resources(Bake *bake, ResourceSet *resources, const char *mesh_path,
                           const char *mask_path, Error *error) {
  if (mask_path) {
    PngHeader header;
    if (!png_read_header(mask_path, &header, error))
      return false;
    resources->width = header.width;
    resources->height = header.height;
    bake->mask = resources_add(
        resources, &(ResourceSource){&frame_resource, "mask", mask_path, (Place){0}}, NULL, error);
    if (!bake->mask)
      return false;
  }
  bake->mesh = resources_add(
      resources, &(ResourceSource){&mesh_resource, "mesh", mesh_path, (Place){0}}, NULL, error);
  return bake->mesh && resources_finish(resources, error);
}

bool bake_to_png(const char *mesh_path, const char *output_path, const BakeOptions *options,
                 Error *error) {
  ResourceSet resources = {.width = options->width, .height = options->height};
  Bake bake = {.mode = options->mode};
  bool ok = open_resources(&bake, &resources, mesh_path, options->mask_path, error);
  bake.format = (PixelFormat){resources.width, resources.height, channels_of(options->mode),
                              options->depth, .is_data = true};
  Picture picture = {.grid = {resources.width, resources.height, 1},
                     .format = bake.format,
                     .resources = &resources,
                     .shader = {bake_band, &bake},
                     .reporter = options->reporter};
  ok = ok && pipeline_save_png(&picture, output_path, error);
  resources_free(&resources);
  return ok;
}
