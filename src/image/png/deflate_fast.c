/* A deflate encoder that knows its input is pixels. It looks for matches only where a pixel starts,
 * and tries the pixel before first. General encoders of this speed lose track of that nearest
 * match, and so make flat pictures several times as large as libpng does. */
#include "image/png/deflate.h"

#include "base/simd.h"
#include "image/png/huffman.h"

#include <stdlib.h>

enum { HASH_BITS = 13, LONGEST_MATCH = 258, SHORT_KEY = 8, LONG_KEY = 24 };

/* Literals and then a match, which may be longer than one code can say. The last has no match. */
typedef struct {
  uint32_t literals, length, distance;
} Sequence;

struct FastDeflater {
  uint32_t by_short_key[1 << HASH_BITS], by_long_key[1 << HASH_BITS];
  ARRAY(Sequence) sequences;
};

FastDeflater *fast_deflater_new(void) {
  return calloc(1, sizeof(FastDeflater));
}

void fast_deflater_free(FastDeflater *deflater) {
  if (deflater)
    free(deflater->sequences.items);
  free(deflater);
}

ALWAYS_INLINE uint64_t word_at(const uint8_t *bytes) {
  uint64_t word;
  memcpy(&word, bytes, sizeof word);
  return le64toh(word);
}

ALWAYS_INLINE size_t hash(uint64_t key) {
  return key * 0x9e3779b97f4a7c15U >> (64 - HASH_BITS);
}

ALWAYS_INLINE uint64_t long_key(const uint8_t *at) {
  return word_at(at) + word_at(at + 8) * 0x2545f4914f6cdd1dU +
         word_at(at + 16) * 0xd6e8feb86659fd93U;
}

/* In whole words up to the end, so the last few bytes are left as literals. */
ALWAYS_INLINE size_t match_length(const uint8_t *at, size_t distance, const uint8_t *end) {
  const uint8_t *next = at;
  for (; next + 8 <= end; next += 8) {
    uint64_t difference = word_at(next) ^ word_at(next - distance);
    if (difference)
      return (size_t)(next - at) + (size_t)__builtin_ctzll(difference) / 8;
    while (next + 40 <= end && next - at >= 24 && !memcmp(next + 8, next + 8 - distance, 32))
      next += 32;
  }
  return (size_t)(next - at);
}

typedef struct {
  size_t length, distance;
} Match;

/* A far match costs about as much as this many more bytes of a run. */
enum { FAR_PENALTY = 12 };

/* Noise is crossed in strides that lengthen with each few misses, and shorten as bytes match. */
enum { MISSES_PER_STRIDE = 4, LONGEST_STRIDE = 16, BYTES_PER_MISS = 4 };

/* A far match stops after one code, in case a cheaper run starts within it. */
ALWAYS_INLINE size_t far_length(const DeflateInput *input, size_t at, size_t distance) {
  size_t length = match_length(input->bytes + at, distance,
                               input->bytes + MIN(at + LONGEST_MATCH + 8, input->size));
  return MIN(length, LONGEST_MATCH);
}

ALWAYS_INLINE void try_earlier(uint32_t *slot, const DeflateInput *input, size_t at, Match *best) {
  size_t distance = at - *slot;
  *slot = (uint32_t)at;
  const uint8_t *here = input->bytes + at;
  if (distance - 1 >= DEFLATE_WINDOW || word_at(here) != word_at(here - distance))
    return;
  size_t length = far_length(input, at, distance);
  if (length > best->length + (best->distance == input->pixel_size ? FAR_PENALTY : 0))
    *best = (Match){length, distance};
}

/* A pattern may repeat much sooner than the match that was found, and near distances cost less. */
ALWAYS_INLINE size_t nearest_period(const DeflateInput *input, size_t at, size_t distance) {
  enum { MOST_PIXELS = 16 };
  size_t step = input->pixel_size;
  for (size_t near = 2 * step; near <= MOST_PIXELS * step && distance > MOST_PIXELS * step;
       near += step)
    if (word_at(input->bytes + at) == word_at(input->bytes + at - near) &&
        far_length(input, at, near) == LONGEST_MATCH)
      return near;
  return distance;
}

ALWAYS_INLINE Match find_match(FastDeflater *deflater, const DeflateInput *input, size_t at,
                               size_t last_distance) {
  const uint8_t *here = input->bytes + at;
  size_t step = input->pixel_size;
  Match best = {0};
  if (at >= step && word_at(here) == word_at(here - step))
    best = (Match){match_length(here, step, input->bytes + input->size), step};
  if (best.length >= LONGEST_MATCH)
    return best;
  /* A run that starts at the next pixel is worth this one as literals. */
  if (!best.length && word_at(here) == word_at(here + step) &&
      far_length(input, at + step, step) == LONGEST_MATCH)
    return best;
  if (last_distance && far_length(input, at, last_distance) == LONGEST_MATCH)
    return (Match){LONGEST_MATCH, nearest_period(input, at, last_distance)};
  try_earlier(&deflater->by_long_key[hash(long_key(here))], input, at, &best);
  try_earlier(&deflater->by_short_key[hash(word_at(here))], input, at, &best);
  return best;
}

/* A match may have begun within the pixel before, or within a stride. Returns how much earlier. */
ALWAYS_INLINE size_t extend_backward(const DeflateInput *input, size_t at, size_t done,
                                     Match *match) {
  size_t start = at;
  while (start > MAX(done, match->distance) &&
         input->bytes[start - 1] == input->bytes[start - 1 - match->distance])
    start--;
  match->length += at - start;
  if (match->distance != input->pixel_size)
    match->length = MIN(match->length, LONGEST_MATCH);
  return at - start;
}

ALWAYS_INLINE size_t next_pixel(const DeflateInput *input, size_t at) {
  uint32_t in_row = (uint32_t)at % (uint32_t)input->row_size;
  uint32_t size = (uint32_t)input->pixel_size;
  size_t ahead = (size - (in_row + size - 1) % size) % size;
  return !in_row ? at + 1 : at + ahead + (in_row + ahead == input->row_size);
}

FOR_EACH_CPU static void find_sequences(FastDeflater *deflater, const DeflateInput *source) {
  const DeflateInput input = *source;
  memset(deflater->by_short_key, 0, sizeof deflater->by_short_key);
  memset(deflater->by_long_key, 0, sizeof deflater->by_long_key);
  for (size_t at = 1; at < input.history && at + LONG_KEY <= input.size;
       at = next_pixel(&input, at + 16))
    deflater->by_long_key[hash(long_key(input.bytes + at))] = (uint32_t)at;
  Sequence *sequence = deflater->sequences.items;
  size_t done = input.history;
  size_t misses = 0;
  size_t last_distance = 0;
  for (size_t at = done + 1, row_end = done + input.row_size; at + LONG_KEY <= input.size;) {
    Match match = find_match(deflater, &input, at, last_distance);
    last_distance = match.length == LONGEST_MATCH ? match.distance : 0;
    if (match.length) {
      at -= extend_backward(&input, at, done, &match);
      *sequence++ =
          (Sequence){(uint32_t)(at - done), (uint32_t)match.length, (uint32_t)match.distance};
      done = at + match.length;
      at = next_pixel(&input, done);
      misses -= MIN(misses, match.length / BYTES_PER_MISS);
    } else {
      misses += misses < LONGEST_STRIDE * MISSES_PER_STRIDE;
      at += input.pixel_size * (1 + misses / MISSES_PER_STRIDE);
      if (at >= row_end)
        at = next_pixel(&input, at);
    }
    while (row_end <= at)
      row_end += input.row_size;
  }
  *sequence++ = (Sequence){(uint32_t)(input.size - done)};
  deflater->sequences.count = (size_t)(sequence - deflater->sequences.items);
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
  Symbol symbol = length == LONGEST_MATCH ? (Symbol){28} : symbol_of(length - 3, 2);
  symbol.symbol += END_OF_BLOCK + 1;
  return symbol;
}

/* No piece of a long match may be shorter than three bytes. */
ALWAYS_INLINE unsigned next_piece(unsigned length) {
  return length <= LONGEST_MATCH ? length : MIN(length - 3, LONGEST_MATCH);
}

typedef struct {
  uint32_t literals[LITERAL_SYMBOLS], distances[DISTANCE_SYMBOLS];
  size_t matches;
} Counts;

FOR_EACH_CPU static void count_symbols(const FastDeflater *deflater, const uint8_t *next,
                                       Counts *counts) {
  /* Separate tables keep equal neighbours from waiting for each other. */
  uint32_t tables[4][256] = {0};
  ARRAY_EACH (sequence, &deflater->sequences) {
    const uint8_t *end = next + sequence->literals;
    for (; next + 4 <= end; next += 4)
      for (int i = 0; i < 4; i++)
        tables[i][next[i]]++;
    for (int i = 0; next < end; i++)
      tables[i][*next++]++;
    next += sequence->length;
    unsigned pieces = 0;
    for (unsigned rest = sequence->length; rest; rest -= next_piece(rest), pieces++)
      counts->literals[length_symbol(next_piece(rest)).symbol]++;
    if (pieces)
      counts->distances[symbol_of(sequence->distance - 1, 1).symbol] += pieces;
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

FOR_EACH_CPU static BitStream put_sequences(const FastDeflater *deflater, const uint8_t *next,
                                            const Code *literals, const Code *distances,
                                            BitStream stream) {
  ARRAY_EACH (sequence, &deflater->sequences) {
    const uint8_t *end = next + sequence->literals;
    for (; next + 4 <= end; next += 4) {
      BitStream four = {0};
      for (int i = 0; i < 4; i++)
        put_symbol(&four, literals, (Symbol){next[i]});
      bits_put(&stream, four.pending, four.count);
      bits_flush(&stream);
    }
    while (next < end)
      put_symbol(&stream, literals, (Symbol){*next++});
    bits_flush(&stream);
    next += sequence->length;
    for (unsigned rest = sequence->length; rest; rest -= next_piece(rest)) {
      put_symbol(&stream, literals, length_symbol(next_piece(rest)));
      put_symbol(&stream, distances, symbol_of(sequence->distance - 1, 1));
      bits_flush(&stream);
    }
  }
  put_symbol(&stream, literals, (Symbol){END_OF_BLOCK});
  return stream;
}

/* An empty stored block brings the stream to a byte boundary without ending it. */
static void end_band(BitStream *stream, bool is_last) {
  if (!is_last)
    bits_put(stream, 0, 3);
  bits_put(stream, 0, -stream->count % 8);
  bits_flush(stream);
  if (!is_last)
    bits_put(stream, 0xffff0000U, 32);
  bits_flush(stream);
}

bool deflate_fast(FastDeflater *deflater, const DeflateInput *input, Bytes *out) {
  deflater->sequences.count = 0;
  if (!array_reserve(&deflater->sequences, input->size / SHORT_KEY + 1))
    return false;
  find_sequences(deflater, input);
  Counts counts = {0};
  count_symbols(deflater, input->bytes + input->history, &counts);
  Code literals[LITERAL_SYMBOLS];
  Code distances[DISTANCE_SYMBOLS];
  huffman_build(counts.literals, LITERAL_SYMBOLS, LONGEST_CODE, literals);
  huffman_build(counts.distances, DISTANCE_SYMBOLS, LONGEST_CODE, distances);
  size_t bits = 32 * counts.matches; /* a distance and the extra bits take no more */
  for (int i = 0; i < LITERAL_SYMBOLS; i++)
    bits += (size_t)counts.literals[i] * literals[i].length;
  if (!array_reserve(out, bits / 8 + HUFFMAN_HEADER_BYTES + 32))
    return false;
  BitStream stream = {(uint8_t *)out->items + out->count};
  huffman_put_header(&stream, literals, distances, input->is_last);
  stream = put_sequences(deflater, input->bytes + input->history, literals, distances, stream);
  end_band(&stream, input->is_last);
  out->count = (size_t)(stream.next - (uint8_t *)out->items);
  return true;
}
