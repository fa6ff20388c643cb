/* Looks for matches only where a pixel starts, and tries the pixel before first.
 *
 * General encoders of this speed lose track of that nearest match, and so make flat pictures
 * several times as large as libpng does. A match with the pixel before is called a run here, and
 * any other is far. */
#include "image/png/matcher.h"

#include "base/simd.h"

#include <assert.h>
#include <endian.h>
#include <string.h>

/* Bytes are compared a word at a time, so no match is shorter than one. */
enum { WORD = sizeof(uint64_t), SHORT_KEY = WORD, LONG_KEY = 3 * WORD };

/* A far match costs about as much as this many more bytes of a run. */
enum { FAR_PENALTY = 12 };

/* Noise is crossed in strides that lengthen with each few misses, and shorten as bytes match. */
enum { MISSES_PER_STRIDE = 4, LONGEST_STRIDE = 16, BYTES_PER_MISS = 4 };

/* The history is only sampled, since a match that is found late is extended backward. */
enum { HISTORY_STRIDE = 16 };

/* With a length of 0, there is none. */
typedef struct {
  size_t length, distance;
} Match;

/* The first byte is the lowest, on any processor. */
ALWAYS_INLINE uint64_t word_at(const uint8_t *bytes) {
  uint64_t word;
  memcpy(&word, bytes, sizeof word);
  return le64toh(word);
}

/* Fibonacci hashing: the multiplier is 2^64 over the golden ratio. */
ALWAYS_INLINE size_t hash(uint64_t key) {
  return key * 0x9e3779b97f4a7c15U >> (64 - MATCHER_HASH_BITS);
}

/* Each word has its own odd multiplier, so that their order counts. */
ALWAYS_INLINE uint64_t long_key(const uint8_t *at) {
  return word_at(at) + word_at(at + WORD) * 0x2545f4914f6cdd1dU +
         word_at(at + 2 * WORD) * 0xd6e8feb86659fd93U;
}

/* In whole words up to the end, so the last few bytes are left as literals. */
ALWAYS_INLINE size_t match_length(const uint8_t *at, size_t distance, const uint8_t *end) {
  /* A match that has lasted a while is likely to go on, and is followed in leaps. */
  enum { LEAP_AFTER = 3 * WORD, LEAP = 4 * WORD };

  const uint8_t *next = at;
  for (; next + WORD <= end; next += WORD) {
    uint64_t difference = word_at(next) ^ word_at(next - distance);
    if (difference)
      return (size_t)(next - at) + (size_t)__builtin_ctzll(difference) / 8;

    while (next + WORD + LEAP <= end && next - at >= LEAP_AFTER &&
           !memcmp(next + WORD, next + WORD - distance, LEAP))
      next += LEAP;
  }
  return (size_t)(next - at);
}

/* A far match stops after one code, in case a cheaper run starts within it. */
ALWAYS_INLINE size_t far_length(const DeflateInput *input, size_t at, size_t distance) {
  const uint8_t *end = input->bytes + MIN(at + LONGEST_MATCH + WORD, input->size);
  size_t length = match_length(input->bytes + at, distance, end);
  return MIN(length, LONGEST_MATCH);
}

/* Tries the place in a slot of a hash table, and leaves `at` there in its stead. */
ALWAYS_INLINE void try_earlier(uint32_t *slot, const DeflateInput *input, size_t at, Match *best) {
  size_t distance = at - *slot;
  *slot = (uint32_t)at;

  const uint8_t *here = input->bytes + at;
  if (distance == 0 || distance > DEFLATE_WINDOW || word_at(here) != word_at(here - distance))
    return;

  size_t length = far_length(input, at, distance);
  size_t penalty = best->distance == input->pixel_size ? FAR_PENALTY : 0;
  if (length > best->length + penalty)
    *best = (Match){length, distance};
}

/* A pattern may repeat much sooner than the match that was found, and near distances cost less. */
ALWAYS_INLINE size_t nearest_period(const DeflateInput *input, size_t at, size_t distance) {
  enum { MOST_PIXELS = 16 };
  size_t step = input->pixel_size;
  if (distance <= MOST_PIXELS * step)
    return distance;

  const uint8_t *here = input->bytes + at;
  for (size_t near = 2 * step; near <= MOST_PIXELS * step; near += step)
    if (word_at(here) == word_at(here - near) && far_length(input, at, near) == LONGEST_MATCH)
      return near;
  return distance;
}

/* `last_distance` is that of the match before if it filled a code, and so may go on; or else 0. */
ALWAYS_INLINE Match find_match(Matcher *matcher, const DeflateInput *input, size_t at,
                               size_t last_distance) {
  assert(at + LONG_KEY <= input->size);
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

  try_earlier(&matcher->by_long_key[hash(long_key(here))], input, at, &best);
  try_earlier(&matcher->by_short_key[hash(word_at(here))], input, at, &best);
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

/* The first place from `at` on where a pixel starts. Each row starts with a filter byte. */
ALWAYS_INLINE size_t next_pixel(const DeflateInput *input, size_t at) {
  /* Division is faster in 32 bits. */
  uint32_t in_row = (uint32_t)at % (uint32_t)input->row_size;
  if (!in_row)
    return at + 1;

  uint32_t size = (uint32_t)input->pixel_size;
  size_t ahead = (size - (in_row + size - 1) % size) % size;
  bool reaches_next_row = in_row + ahead == input->row_size;
  return at + ahead + reaches_next_row;
}

ALWAYS_INLINE void start_tables(Matcher *matcher, const DeflateInput *input) {
  memset(matcher->by_short_key, 0, sizeof matcher->by_short_key);
  memset(matcher->by_long_key, 0, sizeof matcher->by_long_key);

  for (size_t at = 1; at < input->history && at + LONG_KEY <= input->size;
       at = next_pixel(input, at + HISTORY_STRIDE))
    matcher->by_long_key[hash(long_key(input->bytes + at))] = (uint32_t)at;
}

FOR_EACH_CPU static void find_sequences(Matcher *matcher, const DeflateInput *source) {
  /* No store can change a copy, so its fields may stay in registers. */
  const DeflateInput input = *source;
  start_tables(matcher, &input);

  Sequence *sequence = matcher->sequences.items;
  size_t done = input.history; /* where the sequences so far end */
  size_t misses = 0;
  size_t last_distance = 0;
  size_t at = done + 1;
  size_t row_end = done + input.row_size;
  while (at + LONG_KEY <= input.size) {
    Match match = find_match(matcher, &input, at, last_distance);
    last_distance = match.length == LONGEST_MATCH ? match.distance : 0;

    if (match.length) {
      at -= extend_backward(&input, at, done, &match);
      assert(match.length >= SHORT_KEY && match.distance <= DEFLATE_WINDOW);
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

  *sequence++ = (Sequence){.literals = (uint32_t)(input.size - done)};
  matcher->sequences.count = (size_t)(sequence - matcher->sequences.items);
}

bool matcher_run(Matcher *matcher, const DeflateInput *input) {
  assert(input->pixel_size >= 1 && input->pixel_size <= WORD);
  assert(input->history <= input->size && input->size <= UINT32_MAX);
  assert(input->history % input->row_size == 0 && input->size % input->row_size == 0);

  matcher->sequences.count = 0;
  if (!array_reserve(&matcher->sequences, input->size / SHORT_KEY + 1))
    return false;
  find_sequences(matcher, input);
  return true;
}
