/* The first half of the fast deflate encoder: finds the stretches of a band that repeat. */
#pragma once

#include "image/png/deflate.h"

/* The lengths that one of deflate's codes can say. */
enum { SHORTEST_MATCH = 3, LONGEST_MATCH = 258 };

enum { MATCHER_HASH_BITS = 13 };

/* Literals and then a match, which may be longer than one code can say. The last has no match. */
typedef struct {
  uint32_t literals, length, distance;
} Sequence;

/* Start with a zeroed one, reuse it freely on one thread, and free sequences.items at the end. */
typedef struct {
  /* By the hash of the bytes that start there, the latest place in the input. */
  uint32_t by_short_key[1 << MATCHER_HASH_BITS], by_long_key[1 << MATCHER_HASH_BITS];
  ARRAY(Sequence) sequences;
} Matcher;

/* Replaces the sequences with ones that cover the input after its history. False if memory runs
 * out. */
bool matcher_run(Matcher *matcher, const DeflateInput *input);
