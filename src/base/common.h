/* Small macros and functions that every folder uses. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof(__typeof__(*(array))))

/* These evaluate their arguments more than once. */
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) MIN(MAX(value, low), high)

/* The value of a macro, as a string. */
#define TEXT_OF(macro) TEXT_AS_WRITTEN(macro)
#define TEXT_AS_WRITTEN(words) #words
#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

static inline int divide_up(int count, int divisor) {
  return (count + divisor - 1) / divisor;
}

static inline const char *plural(size_t count) {
  return count == 1 ? "" : "s";
}

/* Set in an ASCII letter of lower case, and clear in its capital. */
enum { ASCII_CASE_BIT = 32 };

/* Unlike those of <ctype.h>, these ignore the locale and accept a negative char. */
static inline bool is_digit(int c) {
  return c >= '0' && c <= '9';
}

static inline bool is_letter(int c) {
  int lower = c | ASCII_CASE_BIT;
  return lower >= 'a' && lower <= 'z';
}

static inline bool is_word_character(int c) {
  return is_letter(c) || is_digit(c) || c == '_';
}

/* The value of a hexadecimal digit, or -1. */
static inline int hex_digit(int c) {
  if (is_digit(c))
    return c - '0';

  int lower = c | ASCII_CASE_BIT;
  return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}
