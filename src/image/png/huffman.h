/* Deflate's Huffman codes (RFC 1951), and a stream of bits to write them to. */
#pragma once

#include "base/common.h"

#include <assert.h>
#include <endian.h>
#include <string.h>

enum { LITERAL_SYMBOLS = 286, DISTANCE_SYMBOLS = 30, END_OF_BLOCK = 256 };

/* One less than deflate allows, so that four codes fit between two flushes. */
enum { LONGEST_CODE = 14 };

typedef struct {
  uint16_t bits; /* reversed, ready to be written */
  uint16_t length;
} Code;

/* The buffer needs eight bytes to spare. */
typedef struct {
  uint8_t *next;
  uint64_t pending; /* the first bit lowest, and zeros past the last */
  unsigned count;   /* of pending bits: below 64, and below 8 after a flush */
} BitStream;

/* At most 56 bits may be put between flushes. */
static inline void bits_put(BitStream *stream, uint64_t bits, unsigned count) {
  assert(stream->count + count < 64);
  stream->pending |= bits << stream->count;
  stream->count += count;
}

static inline void bits_flush(BitStream *stream) {
  uint64_t bytes = htole64(stream->pending);
  memcpy(stream->next, &bytes, sizeof bytes);
  stream->next += stream->count / 8;
  stream->pending >>= stream->count & ~7U;
  stream->count %= 8;
}

/* Gives each symbol that occurs a code of at most `longest` bits. At least two get one. */
void huffman_build(const uint32_t *counts, int symbols, int longest, Code *codes);

/* Starts a block with these codes. It takes at most HUFFMAN_HEADER_BYTES. */
enum { HUFFMAN_HEADER_BYTES = 320 };
void huffman_put_header(BitStream *stream, const Code *literals, const Code *distances,
                        bool is_final);
