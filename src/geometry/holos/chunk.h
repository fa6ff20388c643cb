/* The binary mesh chunk. It is also how a mesh is held in memory, wherever it came from.
 *
 *   chunk = magic count { description } { vertices edge-flags indices } tail
 *
 * Numbers are big-endian, and each section is padded to a multiple of eight bytes. */
#pragma once

#include "geometry/holos/declaration.h"

#define CHUNK_MAGIC "\x8b\xde\xe0\xa6"

enum { MOST_SUBMESHES = 64, MOST_CHUNK_ITEMS = 524288 /* vertices or indices in a submesh */ };

/* Numbered as in a chunk. */
// clang-format off
typedef enum {
  POINTS, LINES, LINE_STRIP, LINE_LOOP, TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN, QUADS, QUAD_STRIP,
  POLYGON, PRIMITIVE_COUNT
} Primitive;
// clang-format on

const char *primitive_name(Primitive primitive);

typedef struct {
  Primitive primitive;
  Declaration declaration;
  uint32_t vertex_count, index_count;
  size_t vertex_size, index_size;
  size_t vertices, edge_flags, indices; /* its sections, as offsets from the chunk's start */
} Submesh;

/* Describes bytes that it does not own. In a sound chunk, each index is under its submesh's count
 * of vertices. */
typedef struct {
  uint8_t *bytes;
  size_t size;
  uint32_t count;
  Submesh submeshes[MOST_SUBMESHES];
} Chunk;

/* Checks the chunk at `offset` of a file, and describes it in place. An error gives the offset of
 * the fault, and has no path. */
bool chunk_read(Chunk *chunk, const void *file, size_t file_size, size_t offset, Error *error);

/* Describes a chunk that is known to be sound, though it may be over the limits of a file. */
void chunk_view(Chunk *chunk, const void *bytes);

/* For a new chunk: works out the sections and the size from the counts and declarations, and then
 * writes all but the sections into zeroed `bytes`. */
void chunk_lay_out(Chunk *chunk);
void chunk_write_frame(const Chunk *chunk);

/* The vertices in the order that they are used: through the indices, if there are any. */
static inline uint32_t submesh_length(const Submesh *submesh) {
  return submesh->index_count ? submesh->index_count : submesh->vertex_count;
}

static inline uint32_t submesh_vertex_at(const Chunk *chunk, const Submesh *submesh,
                                         size_t position) {
  if (!submesh->index_count)
    return (uint32_t)position;
  const uint8_t *index = chunk->bytes + submesh->indices + position * submesh->index_size;
  return (uint32_t)get_big_endian(index, submesh->index_size);
}
