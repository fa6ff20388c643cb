/* Writes a surface as a normal map with its art's alpha. */
#pragma once

#include "form/surface/form.h"
#include "render/pipeline/pipeline.h"

#define MAP_MODE_NAMES "opengl|directx"

typedef struct {
  const Surface *surface;
  const Plane *cover; /* the rest of a pixel is flat background */
  Resource *art;
  bool is_directx;
  int depth; /* 8 or 16 */
  int step;  /* as in a Grid */
} NormalMap;

/* The art is one of the resources. The map must outlive the picture. */
Picture normal_map_picture(const NormalMap *map, const ResourceSet *resources,
                           const Reporter *reporter);

/* A map's red, green and blue, each 0..1. */
static inline void normal_map_colour(Vec3 normal, bool is_directx, double values[3]) {
  values[0] = (normal.x + 1) / 2;
  values[1] = ((is_directx ? -normal.y : normal.y) + 1) / 2;
  values[2] = (normal.z + 1) / 2;
}
