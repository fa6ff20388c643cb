/* A mesh of normals, stretched over the output. */
#include "layer/kinds.h"

#include "mesh/scanline.h"

#include <stdlib.h>

typedef struct {
  Scanline scanline; /* first, since a view has only this */
  Mesh mesh;
} MeshState;

static bool view_open(Layer *layer, Error *error) {
  (void)error;
  layer->fill_bytes = sizeof(uint32_t);
  return true;
}

static bool mesh_open(Layer *layer, Error *error) {
  MeshState *state = layer->state = calloc(1, sizeof *state);
  return state ? view_open(layer, error) && mesh_load(&state->mesh, layer->path, error)
               : fail_memory(error);
}

Mesh *layer_mesh(const Layer *layer) { return &((MeshState *)layer->state)->mesh; }

static bool mesh_finish(Layer *layer, Error *error) {
  MeshState *state = layer->state;
  return scanline_build(&state->scanline, &state->mesh, layer->width, layer->height, error);
}

static bool mesh_fill(Layer *layer, const Band *band, void *data, Error *error) {
  (void)error;
  scanline_cover(layer->state, band, data);
  return true;
}

static void mesh_normals(const Layer *layer, const FilledBand *filled, Span span,
                         Samples *samples) {
  scanline_directions(layer->state, &filled->band, filled->data[layer->index], span,
                      BLEND_ON_SPHERE, samples);
}

void layer_mesh_linear_blend(const Layer *layer, const FilledBand *filled, Span span,
                             Samples *samples) {
  scanline_directions(layer->state, &filled->band, filled->data[layer->index], span, BLEND_LINEARLY,
                      samples);
}

static void mesh_close(Layer *layer) {
  MeshState *state = layer->state;
  if (!state) return;
  scanline_free(&state->scanline);
  mesh_free(&state->mesh);
  free(state);
}

const LayerKind mesh_layer = {
    .operation = "mesh",
    .type = "mesh",
    .noun = "a mesh",
    .open = mesh_open,
    .finish = mesh_finish,
    .fill = mesh_fill,
    .normals = mesh_normals,
    .close = mesh_close,
};

const LayerKind scanline_view = {.type = "mesh",
                                 .noun = "a mesh",
                                 .open = view_open,
                                 .fill = mesh_fill,
                                 .normals = mesh_normals};
