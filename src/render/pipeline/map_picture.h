/* Writes a form as a normal map with its art's alpha. */
#pragma once

#include "form/surface/form.h"
#include "image/raster/normal_map.h"
#include "render/pipeline/pipeline.h"

typedef struct {
  const Form *form;
  const Artwork *art;
  bool is_directx;
  int depth; /* 8 or 16 */
  int step;  /* as in a Grid */
} NormalMap;

/* The map must outlive the picture. */
Picture normal_map_picture(const NormalMap *map, const Reporter *reporter);
