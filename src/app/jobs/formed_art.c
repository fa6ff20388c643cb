#include "app/jobs/formed_art.h"

#include "geometry/mesh/scanline.h"
#include "render/pipeline/pipeline.h"
#include "render/resources/kinds.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  Figure *figure;
  Resource *source;
} Capture;

static bool capture_band(void *context, int worker, const FilledBand *filled, uint8_t *pixels,
                         Error *error) {
  (void)worker, (void)pixels, (void)error;
  const Capture *capture = context;
  const Surface *surface = &capture->figure->surface;
  const uint8_t *share = surface->silhouette.share.values;
  SampleBuffer buffer;
  Samples normals = samples_in(&buffer);
  for (Span span = {0}; band_next_span(&filled->band, &span);) {
    resource_sample(capture->source, CHANNEL_NORMAL, filled, span, &normals);
    size_t at = (size_t)span.row * (size_t)surface->width + (size_t)span.column;
    for (int i = 0; i < span.count; i++, at++) {
      bool is_present = span_mask_has(&normals.present, i);
      surface->normals[at] = normal_pack(
          is_present ? (Vec3){normals.planes[0][i], normals.planes[1][i], normals.planes[2][i]}
                     : (Vec3){0, 0, 1});
      capture->figure->cover.values[at] = !is_present ? 0 : share ? share[at] : 255;
    }
  }
  return true;
}

/* Copies the normals of the set's one resource into the surface, and frees the set. */
static bool capture(Figure *figure, ResourceSet *resources, Resource *source, Error *error) {
  Picture picture = {.grid = {resources->width, resources->height, 1},
                     .format = {resources->width, resources->height, 4, 8},
                     .resources = resources,
                     .shader = {capture_band, &(Capture){figure, source}}};
  bool ok =
      source && resources_finish(resources, error) && pipeline_run(&picture, &(BandSink){0}, error);
  resources_free(resources);
  return ok;
}

bool figure_take_mesh(Figure *figure, const Mesh *mesh, Error *error) {
  ResourceSet resources = {figure->surface.width, figure->surface.height};
  Scanline scanline;
  if (!scanline_build(&scanline, mesh, resources.width, resources.height, error))
    return false;
  bool ok =
      capture(figure, &resources,
              resources_add_view(&resources, &scanline_view, "mesh", &scanline, error), error);
  scanline_free(&scanline);
  return ok;
}

static bool take_file(Figure *figure, const char *path, Error *error) {
  const FigureOptions *options = &figure->options;
  const ResourceKind *kind = options->mesh_path    ? &mesh_resource
                             : options->is_directx ? &directx_map_resource
                                                   : &opengl_map_resource;
  ResourceSet resources = {figure->surface.width, figure->surface.height};
  return capture(
      figure, &resources,
      resources_add(&resources, &(ResourceSource){kind, "source", path, (Place){0}}, NULL, error),
      error);
}

static bool find_form(Figure *figure, const char *art_path, Error *error) {
  Surface *surface = &figure->surface;
  InflateOptions inflate = figure->options.inflate;
  const char *source =
      figure->options.mesh_path ? figure->options.mesh_path : figure->options.normals_path;
  /* A texture with a normal map has no background, whatever the colour of its border. */
  inflate.keeps_background = figure->options.normals_path != NULL;
  if (!(source || figure->options.awaits_mesh ? surface_outline : surface_inflate)(
          surface, art_path, &inflate, error) ||
      !plane_make(&figure->cover, surface->width, surface->height, error))
    return false;
  if (source)
    return take_file(figure, source, error);
  if (surface->silhouette.share.values)
    memcpy(figure->cover.values, surface->silhouette.share.values, plane_area(&figure->cover));
  else
    plane_invert(&figure->cover);
  return true;
}

bool figure_load(Figure *figure, const char *art_path, const FigureOptions *options, Error *error) {
  *figure = (Figure){*options};
  if (!find_form(figure, art_path, error))
    return false;
  ResourceSet *resources = &figure->resources;
  *resources = (ResourceSet){figure->surface.width, figure->surface.height};
  return resources_add(resources,
                       &(ResourceSource){options->is_reused ? &texture_resource : &frame_resource,
                                         "art", art_path, (Place){0}},
                       NULL, error) &&
         resources_add_view(resources, &surface_view, "form", &figure->surface, error) &&
         resources_add_view(resources, &plane_view, "cover", &figure->cover, error) &&
         resources_add_view(resources, &bend_view, "bend", &figure->surface, error);
}

void figure_free(Figure *figure) {
  resources_free(&figure->resources);
  surface_free(&figure->surface);
  free(figure->cover.values);
}

bool figure_is_spared(const Figure *figure, const char *path, Error *error) {
  const FigureOptions *options = &figure->options;
  const char *inputs[] = {figure_art(figure)->path, options->mesh_path, options->normals_path,
                          options->inflate.mask_path, options->inflate.lines_path};
  for (size_t i = 0; i < COUNT_OF(inputs); i++)
    if (inputs[i] && !output_spares_input(path, inputs[i], error))
      return false;
  return true;
}
