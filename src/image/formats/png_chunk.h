/* Steps through the chunks of a PNG in memory. */
#pragma once

#include "base/big_endian.h"
#include "image/png/png_writer.h"

#include <isa-l/crc.h>
#include <string.h>

enum { PNG_FIRST_CHUNK_AT = 8 };

typedef struct {
  const uint8_t *start; /* of its length, which its type, data and CRC follow */
  const uint8_t *data;
  size_t size; /* of the data */
} PngChunk;

static inline size_t png_chunk_whole_size(PngChunk chunk) {
  return PNG_CHUNK_HEAD + chunk.size + PNG_CHUNK_TAIL;
}

/* Takes the chunk at *at, and moves past it. False if the bytes do not hold all of one. */
static inline bool png_chunk_next(const uint8_t *bytes, size_t size, size_t *at, PngChunk *chunk) {
  if (*at + PNG_CHUNK_HEAD > size)
    return false;
  uint64_t data_size = get_big_endian(bytes + *at, 4);
  if (data_size + PNG_CHUNK_HEAD + PNG_CHUNK_TAIL > size - *at)
    return false;

  *chunk = (PngChunk){bytes + *at, bytes + *at + PNG_CHUNK_HEAD, (size_t)data_size};
  *at += png_chunk_whole_size(*chunk);
  return true;
}

static inline bool png_chunk_is(PngChunk chunk, const char type[4]) {
  return !memcmp(chunk.start + 4, type, 4);
}

/* The CRC covers the type and the data. */
static inline bool png_chunk_is_intact(PngChunk chunk) {
  uint32_t crc = crc32_gzip_refl(0, chunk.start + 4, chunk.size + 4);
  return crc == get_big_endian(chunk.data + chunk.size, 4);
}
