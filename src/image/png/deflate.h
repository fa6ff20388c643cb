/* Two ways to deflate a band of filtered PNG rows. Each ends on a byte boundary, so that the bands
 * join into one stream. */
#pragma once

#include "base/array.h"

/* How far back a match may reach, in bytes. */
enum { DEFLATE_WINDOW = 32768 };

typedef struct {
  const uint8_t *bytes; /* whole rows, each a filter byte and then pixels */
  size_t history;       /* how many of them came before the band, for matches to reach back into */
  size_t size;          /* with the history */
  size_t row_size;      /* with the filter byte */
  size_t pixel_size;
  bool is_last;
} DeflateInput;

/* The working memory of one thread. */
typedef struct FastDeflater FastDeflater;

/* NULL if memory runs out, which fast_deflater_free accepts. */
FastDeflater *fast_deflater_new(void);
void fast_deflater_free(FastDeflater *deflater);

/* Both append to `out`, and return false if memory runs out. */
bool deflate_fast(FastDeflater *deflater, const DeflateInput *input, Bytes *out);
bool deflate_small(const DeflateInput *input, Bytes *out);
