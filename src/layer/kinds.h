/* The adapters, and what each offers beyond the common interface. */
#pragma once

#include "layer/layer.h"
#include "mesh/mesh.h"
#include "palette/palette.h"

extern const LayerKind frame_layer, texture_layer, palette_layer, mesh_layer, opengl_map_layer,
    directx_map_layer, holos_layer, scene_layer, inflate_layer;

/* Views: of a mesh's Scanline; of a Surface's normals; of how much those change from a pixel to
 * the next; and of a Plane, as grey. */
extern const LayerKind scanline_view, surface_view, bend_view, plane_view;

/* May be edited until the layer is finished. */
Mesh *layer_mesh(const Layer *layer);

/* A mesh's normals with each component interpolated by itself, not on the sphere. */
void layer_mesh_linear_blend(const Layer *layer, const FilledBand *filled, Span span,
                             Samples *samples);

const Palette *layer_palette(const Layer *layer);

/* A texture's linear colour at a finite position: bilinear, and wrapping. */
void texture_sample(Layer *layer, double x, double y, double rgba[4]);

/* The same for the wanted pixels of a span. Planes may be NULL. Any position is safe. */
void texture_sample_span(Layer *layer, const double *x, const double *y, const SpanMask *wanted,
                         double *const planes[4]);
