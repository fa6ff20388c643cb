/* A deflate encoder for pixels: writes the matcher's sequences as one block of RFC 1951. */
#include "image/png/deflate.h"

#include "base/simd.h"
#include "image/png/huffman.h"
#include "image/png/matcher.h"

#include <assert.h>
#include <stdlib.h>

/* Literals are counted and written this many at a time. */
enum { GROUP = 4 };
_Static_assert(GROUP *LONGEST_CODE <= 56, "a group must fit between two flushes");

/* A distance's code, with the extra bits of both the length and the distance, takes no more. */
enum { MOST_MATCH_BITS = 32 };

/* For the end of the band, and the bytes that a BitStream needs to spare. */
enum { SPARE_BYTES = 32 };

struct FastDeflater {
  Matcher matcher;
};

FastDeflater *fast_deflater_new(void) {
  return calloc(1, sizeof(FastDeflater));
}

void fast_deflater_free(FastDeflater *deflater) {
  if (deflater)
    free(deflater->matcher.sequences.items);
  free(deflater);
}

typedef struct {
  unsigned symbol, extra, extra_bits;
} Symbol;

/* Lengths and distances are coded alike: by their top bits, with the rest following as they are. */
ALWAYS_INLINE Symbol symbol_of(unsigned value, unsigned top_bits) {
  unsigned extra_bits = 31 - (unsigned)__builtin_clz(value | 1U << top_bits) - top_bits;
  return (Symbol){(extra_bits << top_bits) + (value >> extra_bits),
                  value & ((1U << extra_bits) - 1), extra_bits};
}

ALWAYS_INLINE Symbol length_symbol(unsigned length) {
  assert(length >= SHORTEST_MATCH && length <= LONGEST_MATCH);

  /* The longest has a symbol to itself, which breaks the pattern. */
  enum { LONGEST_SYMBOL = 28 };
  Symbol symbol =
      length == LONGEST_MATCH ? (Symbol){LONGEST_SYMBOL} : symbol_of(length - SHORTEST_MATCH, 2);
  symbol.symbol += END_OF_BLOCK + 1;
  return symbol;
}

ALWAYS_INLINE Symbol distance_symbol(unsigned distance) {
  return symbol_of(distance - 1, 1);
}

/* A long match is written in pieces, and the last must not be left too short. */
ALWAYS_INLINE unsigned next_piece(unsigned length) {
  return length <= LONGEST_MATCH ? length : MIN(length - SHORTEST_MATCH, LONGEST_MATCH);
}

typedef struct {
  uint32_t literals[LITERAL_SYMBOLS], distances[DISTANCE_SYMBOLS];
  size_t matches;
} Counts;

FOR_EACH_CPU static void count_symbols(const Matcher *matcher, const uint8_t *next,
                                       Counts *counts) {
  /* Separate tables keep equal neighbours from waiting for each other. */
  uint32_t tables[GROUP][256] = {0};
  ARRAY_EACH (sequence, &matcher->sequences) {
    const uint8_t *end = next + sequence->literals;
    for (; next + GROUP <= end; next += GROUP)
      for (int i = 0; i < GROUP; i++)
        tables[i][next[i]]++;
    for (int i = 0; next < end; i++)
      tables[i][*next++]++;

    next += sequence->length;
    unsigned pieces = 0;
    for (unsigned rest = sequence->length; rest; rest -= next_piece(rest)) {
      counts->literals[length_symbol(next_piece(rest)).symbol]++;
      pieces++;
    }
    if (pieces)
      counts->distances[distance_symbol(sequence->distance).symbol] += pieces;
    counts->matches += pieces;
  }

  for (int i = 0; i < 256; i++)
    counts->literals[i] = tables[0][i] + tables[1][i] + tables[2][i] + tables[3][i];
  counts->literals[END_OF_BLOCK] = 1;
}

ALWAYS_INLINE void put_symbol(BitStream *stream, const Code *codes, Symbol symbol) {
  Code code = codes[symbol.symbol];
  bits_put(stream, code.bits | (uint64_t)symbol.extra << code.length,
           code.length + symbol.extra_bits);
}

FOR_EACH_CPU static BitStream put_sequences(const Matcher *matcher, const uint8_t *next,
                                            const Code *literals, const Code *distances,
                                            BitStream stream) {
  ARRAY_EACH (sequence, &matcher->sequences) {
    const uint8_t *end = next + sequence->literals;
    for (; next + GROUP <= end; next += GROUP) {
      BitStream group = {0};
      for (int i = 0; i < GROUP; i++)
        put_symbol(&group, literals, (Symbol){next[i]});
      bits_put(&stream, group.pending, group.count);
      bits_flush(&stream);
    }
    while (next < end)
      put_symbol(&stream, literals, (Symbol){*next++});
    bits_flush(&stream);

    next += sequence->length;
    for (unsigned rest = sequence->length; rest; rest -= next_piece(rest)) {
      put_symbol(&stream, literals, length_symbol(next_piece(rest)));
      put_symbol(&stream, distances, distance_symbol(sequence->distance));
      bits_flush(&stream);
    }
  }

  put_symbol(&stream, literals, (Symbol){END_OF_BLOCK});
  return stream;
}

static void pad_to_byte(BitStream *stream) {
  bits_put(stream, 0, -stream->count % 8);
  bits_flush(stream);
}

/* It brings the stream to a byte boundary without ending it. */
static void put_empty_stored_block(BitStream *stream) {
  bits_put(stream, 0, 3); /* BFINAL and BTYPE */
  pad_to_byte(stream);
  bits_put(stream, 0, 16);      /* LEN */
  bits_put(stream, 0xffff, 16); /* NLEN */
  bits_flush(stream);
}

static size_t most_block_bytes(const Counts *counts, const Code *literals) {
  size_t bits = MOST_MATCH_BITS * counts->matches;
  for (int i = 0; i < LITERAL_SYMBOLS; i++)
    bits += (size_t)counts->literals[i] * literals[i].length;
  return bits / 8 + HUFFMAN_HEADER_BYTES + SPARE_BYTES;
}

bool deflate_fast(FastDeflater *deflater, const DeflateInput *input, Bytes *out) {
  Matcher *matcher = &deflater->matcher;
  if (!matcher_run(matcher, input))
    return false;

  const uint8_t *band = input->bytes + input->history;
  Counts counts = {0};
  count_symbols(matcher, band, &counts);

  Code literals[LITERAL_SYMBOLS];
  Code distances[DISTANCE_SYMBOLS];
  huffman_build(counts.literals, LITERAL_SYMBOLS, LONGEST_CODE, literals);
  huffman_build(counts.distances, DISTANCE_SYMBOLS, LONGEST_CODE, distances);

  size_t room = most_block_bytes(&counts, literals);
  if (!array_reserve(out, room))
    return false;

  BitStream stream = {(uint8_t *)out->items + out->count};
  huffman_put_header(&stream, literals, distances, input->is_last);
  stream = put_sequences(matcher, band, literals, distances, stream);
  if (input->is_last)
    pad_to_byte(&stream);
  else
    put_empty_stored_block(&stream);

  out->count = (size_t)(stream.next - (uint8_t *)out->items);
  assert(out->count + sizeof stream.pending <= out->capacity);
  return true;
}
