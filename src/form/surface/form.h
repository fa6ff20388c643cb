/* A silhouette blown up like a balloon: a normal for every pixel. */
#pragma once

#include "base/vec3.h"
#include "form/parts/silhouette.h"

enum { NORMAL_UNIT = 32767 };

typedef struct {
  int16_t x, y, z;
} PackedNormal;

/* Normals go on a little way beyond the silhouette. */
typedef struct {
  Silhouette silhouette;
  PackedNormal *normals;
  int width, height;
} Surface;

/* The caller frees it even after a failure. The second leaves the normals for the caller to set. */
bool surface_inflate(Surface *surface, const char *art_path, const InflateOptions *options,
                     Error *error);
bool surface_outline(Surface *surface, const char *art_path, const InflateOptions *options,
                     Error *error);
void surface_free(Surface *surface);

static inline int16_t component_pack(double value) {
  return (int16_t)((int)(value * NORMAL_UNIT + NORMAL_UNIT + 0.5) - NORMAL_UNIT);
}

static inline PackedNormal normal_pack(Vec3 normal) {
  return (PackedNormal){component_pack(normal.x), component_pack(normal.y),
                        component_pack(normal.z)};
}

static inline Vec3 normal_unpack(PackedNormal normal) {
  return vec3_scale((Vec3){normal.x, normal.y, normal.z}, 1.0 / NORMAL_UNIT);
}

static inline Vec3 surface_normal(const Surface *surface, int x, int y) {
  return normal_unpack(surface->normals[(size_t)y * (size_t)surface->width + (size_t)x]);
}
