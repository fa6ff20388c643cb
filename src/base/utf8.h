/* UTF-8, a character at a time. */
#pragma once

#include "base/common.h"

/* Whether the byte lies within a character, after its first. */
static inline bool utf8_is_continuation(char byte) {
  return ((unsigned char)byte & 0xc0) == 0x80;
}

/* Decodes the character at `bytes`. Returns its size in bytes, or 0 if it is not valid UTF-8. */
int utf8_decode(const char *bytes, size_t available, uint32_t *code);

/* Writes up to four bytes and returns how many. */
int utf8_encode(uint32_t code, char *bytes);

/* The number of leading bytes that are valid UTF-8. */
size_t utf8_valid_prefix(const char *bytes, size_t size);

/* The start of the character that holds byte `offset`. */
size_t utf8_boundary(const char *bytes, size_t offset);

/* The number of characters that start in these bytes. */
size_t utf8_length(const char *bytes, size_t size);
