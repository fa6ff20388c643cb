/* Builds codes of limited length, and writes the header of a block that uses them. */
#include "image/png/huffman.h"

#include <assert.h>
#include <stdlib.h>

/* A count above a symbol, so that leaves sort by count and then by symbol. */
typedef uint64_t Leaf;
enum { LEAF_SYMBOL_BITS = 16 };

static Leaf leaf_of(uint32_t count, int symbol) {
  return (Leaf)count << LEAF_SYMBOL_BITS | (unsigned)symbol;
}

static int compare_leaves(const void *a, const void *b) {
  Leaf first = *(const Leaf *)a;
  Leaf second = *(const Leaf *)b;
  return (first > second) - (first < second);
}

/* Huffman's algorithm with two queues: the sorted leaves, and the inner nodes, which are made in
 * order of weight. Sets the length of each code, and returns the longest. */
static int measure_tree(const Leaf *leaves, int count, uint32_t least_weight, Code *codes) {
  uint64_t weights[2 * LITERAL_SYMBOLS] = {0};
  for (int i = 0; i < count; i++)
    weights[i] = MAX(leaves[i] >> LEAF_SYMBOL_BITS, least_weight);

  int parents[2 * LITERAL_SYMBOLS] = {0};
  int next_leaf = 0;
  int next_inner = count;
  int root = 2 * count - 2;
  for (int node = count; node <= root; node++) {
    for (int side = 0; side < 2; side++) {
      bool has_inner = next_inner < node;
      int child;
      if (next_leaf < count && (!has_inner || weights[next_leaf] <= weights[next_inner]))
        child = next_leaf++;
      else
        child = next_inner++;
      weights[node] += weights[child];
      parents[child] = node;
    }
  }

  /* A parent comes after its children, so depths can overwrite parents from the root down. */
  int *depths = parents;
  for (int node = root - 1; node >= 0; node--)
    depths[node] = depths[parents[node]] + 1;

  int longest = 0;
  for (int i = 0; i < count; i++) {
    uint16_t symbol = (uint16_t)leaves[i];
    codes[symbol].length = (uint16_t)depths[i];
    longest = MAX(longest, depths[i]);
  }
  return longest;
}

static uint16_t reverse_bits(unsigned bits, int length) {
  unsigned reversed = 0;
  for (int bit = 0; bit < length; bit++)
    reversed |= (bits >> bit & 1) << (length - 1 - bit);
  return (uint16_t)reversed;
}

/* The canonical code of RFC 1951, 3.2.2: in order of length, and then of symbol. */
static void assign_bits(Code *codes, int symbols, int longest) {
  unsigned next = 0;
  for (int length = 1; length <= longest; length++) {
    for (int symbol = 0; symbol < symbols; symbol++) {
      if (codes[symbol].length != length)
        continue;
      codes[symbol].bits = reverse_bits(next, length);
      next++;
    }
    next <<= 1;
  }
}

void huffman_build(const uint32_t *counts, int symbols, int longest, Code *codes) {
  assert(symbols >= 2 && symbols <= LITERAL_SYMBOLS);
  assert(longest <= LONGEST_CODE && symbols <= 1 << longest);
  memset(codes, 0, (size_t)symbols * sizeof *codes);

  Leaf leaves[LITERAL_SYMBOLS];
  uint64_t total = 0;
  int count = 0;
  for (int symbol = 0; symbol < symbols; symbol++) {
    if (counts[symbol])
      leaves[count++] = leaf_of(counts[symbol], symbol);
    total += counts[symbol];
  }

  /* A tree needs two leaves. */
  for (int symbol = 0; count < 2; symbol++)
    if (!counts[symbol])
      leaves[count++] = leaf_of(0, symbol);
  qsort(leaves, (size_t)count, sizeof *leaves, compare_leaves);

  /* Counting rare symbols as a little less rare makes the tree shallower. */
  uint32_t least_weight = (uint32_t)(total >> longest) + 1;
  while (measure_tree(leaves, count, least_weight, codes) > longest)
    least_weight *= 2;
  assign_bits(codes, symbols, longest);
}

/* The header gives the lengths of the codes in runs, which have a code of their own (RFC 1951,
 * 3.2.7). The symbols below these each stand for one length. */
enum { REPEAT_LAST = 16, FEW_ZEROS, MANY_ZEROS, LENGTH_SYMBOLS };
enum { SHORTEST_RUN = 3, LONGEST_REPEAT = 6, SHORTEST_MANY_ZEROS = 11, LONGEST_ZEROS = 138 };
enum { LONGEST_RUN_CODE = 7, DYNAMIC_BLOCK = 2 };

typedef struct {
  uint8_t symbol, extra, extra_bits;
} LengthRun;

/* How many of the lengths from `at` on one symbol can stand for. */
static int run_size(const uint8_t *lengths, int count, int at) {
  uint8_t length = lengths[at];
  bool repeats_last = at > 0 && lengths[at - 1] == length;
  if (length && !repeats_last)
    return 1;

  int most = length ? LONGEST_REPEAT : LONGEST_ZEROS;
  int size = 1;
  while (size < most && at + size < count && lengths[at + size] == length)
    size++;
  return size < SHORTEST_RUN ? 1 : size;
}

static LengthRun run_of(uint8_t length, int size) {
  if (size == 1)
    return (LengthRun){length};
  if (length)
    return (LengthRun){REPEAT_LAST, (uint8_t)(size - SHORTEST_RUN), 2};
  if (size < SHORTEST_MANY_ZEROS)
    return (LengthRun){FEW_ZEROS, (uint8_t)(size - SHORTEST_RUN), 3};
  return (LengthRun){MANY_ZEROS, (uint8_t)(size - SHORTEST_MANY_ZEROS), 7};
}

/* Returns the number of runs. */
static int encode_runs(const uint8_t *lengths, int count, LengthRun *runs) {
  int run_count = 0;
  int at = 0;
  while (at < count) {
    int size = run_size(lengths, count, at);
    runs[run_count++] = run_of(lengths[at], size);
    at += size;
  }
  return run_count;
}

void huffman_put_header(BitStream *stream, const Code *literals, const Code *distances,
                        bool is_final) {
  static const uint8_t order[LENGTH_SYMBOLS] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                11, 4,  12, 3, 13, 2, 14, 1, 15};
  uint8_t lengths[LITERAL_SYMBOLS + DISTANCE_SYMBOLS];
  for (int i = 0; i < LITERAL_SYMBOLS; i++)
    lengths[i] = (uint8_t)literals[i].length;
  for (int i = 0; i < DISTANCE_SYMBOLS; i++)
    lengths[LITERAL_SYMBOLS + i] = (uint8_t)distances[i].length;

  LengthRun runs[sizeof lengths];
  int run_count = encode_runs(lengths, sizeof lengths, runs);
  uint32_t counts[LENGTH_SYMBOLS] = {0};
  for (int i = 0; i < run_count; i++)
    counts[runs[i].symbol]++;
  Code codes[LENGTH_SYMBOLS];
  huffman_build(counts, LENGTH_SYMBOLS, LONGEST_RUN_CODE, codes);

  bits_put(stream, is_final, 1);              /* BFINAL */
  bits_put(stream, DYNAMIC_BLOCK, 2);         /* BTYPE */
  bits_put(stream, LITERAL_SYMBOLS - 257, 5); /* HLIT */
  bits_put(stream, DISTANCE_SYMBOLS - 1, 5);  /* HDIST */
  bits_put(stream, LENGTH_SYMBOLS - 4, 4);    /* HCLEN */
  for (int i = 0; i < LENGTH_SYMBOLS; i++) {
    bits_put(stream, codes[order[i]].length, 3);
    bits_flush(stream);
  }

  for (int i = 0; i < run_count; i++) {
    Code code = codes[runs[i].symbol];
    bits_put(stream, code.bits, code.length);
    bits_put(stream, runs[i].extra, runs[i].extra_bits);
    bits_flush(stream);
  }
}
