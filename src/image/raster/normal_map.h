/* How a game engine's normal map holds a direction: its RGB is (n + 1) / 2. In DirectX's convention
 * green points down. */
#pragma once

#include "base/vec3.h"
#include "image/raster/band.h"

#define MAP_MODE_NAMES "opengl|directx"

/* Red, green and blue, each 0..1. */
static inline void normal_map_colour(Vec3 normal, bool is_directx, double values[3]) {
  values[0] = (normal.x + 1) / 2;
  values[1] = ((is_directx ? -normal.y : normal.y) + 1) / 2;
  values[2] = (normal.z + 1) / 2;
}

/* Turns up to a span of RGBA into unit normals, which are absent where the alpha is 0. */
void normal_map_decode(const void *pixels, int depth, int count, bool is_directx, Samples *normals);
