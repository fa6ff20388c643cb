/* A piece of art with its form, as the resources that a look reads. */
#pragma once

#include "form/surface/form.h"
#include "geometry/mesh/mesh.h"
#include "shader/resource/resource.h"

/* With neither a mesh nor a normal map, the form is inflated. */
typedef struct {
  InflateOptions inflate;
  const char *mesh_path, *normals_path;
  bool is_directx;  /* the convention of a normal map, read or written */
  int depth;        /* of what is written: 8 or 16 */
  int preview;      /* write only every nth pixel of every nth row */
  bool is_raw;      /* write plain RGBA rows in place of a PNG */
  bool awaits_mesh; /* it has no form until figure_take_mesh */
  bool is_reused;   /* hold the art in memory, for many pictures */
} FigureOptions;

/* Its parts point into each other, so it must not be moved. */
typedef struct {
  FigureOptions options;
  Surface surface;
  Plane cover; /* how much of what shows at each pixel has a form */
  ResourceSet resources;
} Figure;

/* The caller frees it even after a failure. */
bool figure_load(Figure *figure, const char *art_path, const FigureOptions *options, Error *error);
void figure_free(Figure *figure);

/* Gives the figure this form in place of its own. */
bool figure_take_mesh(Figure *figure, const Mesh *mesh, Error *error);

/* Fails if writing to `path` would destroy a file that the figure was made from. */
bool figure_is_spared(const Figure *figure, const char *path, Error *error);

static inline Resource *figure_art(const Figure *figure) {
  return resources_at(&figure->resources, 0);
}
