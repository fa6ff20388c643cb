#include "image/png/huffman.h"

#include <stdlib.h>

static int compare_leaves(const void *a, const void *b) {
  uint64_t first = *(const uint64_t *)a;
  uint64_t second = *(const uint64_t *)b;
  return (first > second) - (first < second);
}

/* Leaves and inner nodes each form a queue in order of weight. Returns the longest length. */
static int measure_tree(const uint64_t *leaves, int count, uint32_t floor, Code *codes) {
  uint64_t weights[2 * LITERAL_SYMBOLS] = {0};
  int parents[2 * LITERAL_SYMBOLS] = {0};
  int leaf = 0;
  int inner = count;
  int root = 2 * count - 2;
  int longest = 0;
  for (int i = 0; i < count; i++)
    weights[i] = MAX(leaves[i] >> 16, floor);
  for (int node = count; node <= root; node++)
    for (int side = 0; side < 2; side++) {
      int child =
          leaf < count && (inner == node || weights[leaf] <= weights[inner]) ? leaf++ : inner++;
      weights[node] += weights[child];
      parents[child] = node;
    }
  /* Each parent turns into its node's depth. */
  for (int node = root - 1; node >= 0; node--)
    parents[node] = parents[parents[node]] + 1;
  for (int i = 0; i < count; i++) {
    codes[(uint16_t)leaves[i]].length = (uint16_t)parents[i];
    longest = MAX(longest, parents[i]);
  }
  return longest;
}

static void assign_bits(Code *codes, int symbols, int longest) {
  unsigned next = 0;
  for (int length = 1; length <= longest; length++, next <<= 1)
    for (int symbol = 0; symbol < symbols; symbol++) {
      if (codes[symbol].length != length)
        continue;
      for (int bit = 0; bit < length; bit++)
        codes[symbol].bits |= (uint16_t)((next >> bit & 1) << (length - 1 - bit));
      next++;
    }
}

void huffman_build(const uint32_t *counts, int symbols, int longest, Code *codes) {
  uint64_t leaves[LITERAL_SYMBOLS];
  uint64_t total = 0;
  int count = 0;
  memset(codes, 0, (size_t)symbols * sizeof *codes);
  for (int symbol = 0; symbol < symbols; symbol++) {
    if (counts[symbol])
      leaves[count++] = (uint64_t)counts[symbol] << 16 | (unsigned)symbol;
    total += counts[symbol];
  }
  for (unsigned symbol = 0; count < 2; symbol++)
    if (!counts[symbol])
      leaves[count++] = symbol;
  qsort(leaves, (size_t)count, sizeof *leaves, compare_leaves);
  /* Counting rare symbols as a little less rare makes the tree shallower. */
  uint32_t floor = (uint32_t)(total >> longest) + 1;
  while (measure_tree(leaves, count, floor, codes) > longest)
    floor *= 2;
  assign_bits(codes, symbols, longest);
}

enum { REPEAT_LAST = 16, FEW_ZEROS, MANY_ZEROS, LENGTH_SYMBOLS };

typedef struct {
  uint8_t symbol, extra, extra_bits;
} LengthRun;

static int encode_runs(const uint8_t *lengths, int count, LengthRun *runs) {
  int run_count = 0;
  for (int at = 0, size; at < count; at += size) {
    uint8_t length = lengths[at];
    int most = !length ? 138 : at && lengths[at - 1] == length ? 6 : 1;
    for (size = 1; size < most && at + size < count && lengths[at + size] == length;)
      size++;
    if (size < 3)
      size = 1;
    runs[run_count++] = size == 1   ? (LengthRun){length}
                        : length    ? (LengthRun){REPEAT_LAST, (uint8_t)(size - 3), 2}
                        : size < 11 ? (LengthRun){FEW_ZEROS, (uint8_t)(size - 3), 3}
                                    : (LengthRun){MANY_ZEROS, (uint8_t)(size - 11), 7};
  }
  return run_count;
}

void huffman_put_header(BitStream *stream, const Code *literals, const Code *distances,
                        bool is_final) {
  static const uint8_t order[LENGTH_SYMBOLS] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                11, 4,  12, 3, 13, 2, 14, 1, 15};
  uint8_t lengths[LITERAL_SYMBOLS + DISTANCE_SYMBOLS];
  for (int i = 0; i < (int)sizeof lengths; i++)
    lengths[i] =
        (uint8_t)(i < LITERAL_SYMBOLS ? literals[i] : distances[i - LITERAL_SYMBOLS]).length;
  LengthRun runs[sizeof lengths];
  int run_count = encode_runs(lengths, sizeof lengths, runs);
  uint32_t counts[LENGTH_SYMBOLS] = {0};
  Code codes[LENGTH_SYMBOLS];
  for (int i = 0; i < run_count; i++)
    counts[runs[i].symbol]++;
  huffman_build(counts, LENGTH_SYMBOLS, 7, codes);

  bits_put(stream, 4U | is_final, 3); /* a block with its own codes */
  bits_put(stream, LITERAL_SYMBOLS - 257, 5);
  bits_put(stream, DISTANCE_SYMBOLS - 1, 5);
  bits_put(stream, LENGTH_SYMBOLS - 4, 4);
  for (int i = 0; i < LENGTH_SYMBOLS; i++) {
    bits_put(stream, codes[order[i]].length, 3);
    bits_flush(stream);
  }
  for (int i = 0; i < run_count; i++) {
    bits_put(stream, codes[runs[i].symbol].bits, codes[runs[i].symbol].length);
    bits_put(stream, runs[i].extra, runs[i].extra_bits);
    bits_flush(stream);
  }
}
