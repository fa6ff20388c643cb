/* The adapters, and what each offers beyond the common interface. */
#pragma once

#include "layer/layer.h"
#include "mesh/mesh.h"
#include "palette/palette.h"

extern const LayerKind frame_layer, texture_layer, palette_layer, mesh_layer;

/* May be edited until the layer is finished. */
Mesh *layer_mesh(const Layer *layer);

const Palette *layer_palette(const Layer *layer);

/* A texture's linear colour at a finite position: bilinear, and wrapping. */
void texture_sample(Layer *layer, double x, double y, double rgba[4]);
