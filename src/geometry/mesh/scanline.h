/* Renders a mesh in two steps: which triangle owns each pixel of a band, then the directions along
 * any span of it. Once built, a Scanline is safe to use from any thread. */
#pragma once

#include "base/row_index.h"
#include "base/vec3.h"
#include "geometry/mesh/mesh.h"
#include "image/raster/band.h"

typedef struct {
  int32_t x, y; /* the pixel */
  Vec3 direction;
} ScanVertex;

typedef struct {
  const Mesh *mesh;     /* must outlive this, unchanged */
  ScanVertex *vertices; /* one for each point */
  RowIndex rows;        /* of the triangles that still have an area in pixels */
} Scanline;

typedef enum { INTERPOLATE_ON_SPHERE, INTERPOLATE_LINEARLY } Interpolation;

/* A failure leaves nothing to free. */
bool scanline_build(Scanline *scanline, const Mesh *mesh, int width, int height, Error *error);
void scanline_free(Scanline *scanline);

/* For each pixel of the band: the index of its triangle plus one, or 0 where the mesh is absent. */
void scanline_cover(const Scanline *scanline, const Band *band, uint32_t *owners);

/* Fills three planes with x, y and z. `owners` is what scanline_cover gave for the band. */
void scanline_directions(const Scanline *scanline, const Band *band, const uint32_t *owners,
                         Span span, Interpolation interpolation, Samples *samples);
