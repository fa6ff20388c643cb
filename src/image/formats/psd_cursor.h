/* Walks through a stretch of a PSD file, and never leaves it. */
#pragma once

#include "base/big_endian.h"

#include <string.h>

/* Reading past the end gives zeros and sets `is_short`, so a run of fields needs one check. */
typedef struct {
  const uint8_t *at;
  size_t left;
  bool is_short;
} PsdCursor;

/* The next bytes, as a stretch of their own. If there are too few, both cursors are short. */
static inline PsdCursor psd_take(PsdCursor *cursor, uint64_t size) {
  if (cursor->is_short || size > cursor->left) {
    *cursor = (PsdCursor){.is_short = true};
    return *cursor;
  }
  PsdCursor taken = {cursor->at, (size_t)size};
  if (size) {
    cursor->at += size;
    cursor->left -= (size_t)size;
  }
  return taken;
}

static inline uint64_t psd_number(PsdCursor *cursor, size_t size) {
  PsdCursor field = psd_take(cursor, size);
  return field.at ? get_big_endian(field.at, size) : 0;
}

/* A stretch that starts with its own length, in so many bytes. */
static inline PsdCursor psd_section(PsdCursor *cursor, size_t length_size) {
  uint64_t length = psd_number(cursor, length_size);
  return psd_take(cursor, length);
}

static inline bool psd_starts_with(PsdCursor cursor, const char *text) {
  size_t size = strlen(text);
  return cursor.at && cursor.left >= size && !memcmp(cursor.at, text, size);
}
