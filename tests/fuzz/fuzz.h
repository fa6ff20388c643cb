/* What the libFuzzer targets share. */
#pragma once

#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(truth)                                                                             \
  do {                                                                                             \
    if (!(truth)) {                                                                                \
      fprintf(stderr, "untrue: %s\n", #truth);                                                     \
      abort();                                                                                     \
    }                                                                                              \
  } while (0)

/* A target for a text format. A refusal must say why, and point within the text. */
#define FUZZ_TEXT(try_text)                                                                        \
  int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {                                   \
    Text text;                                                                                     \
    Error error = {0};                                                                             \
    if (text_decode(&text, "input", data, size, &error) && !try_text(&text, &error))               \
      REQUIRE(error.text[0] && (size_t)error.line <= text.line_count &&                            \
              (size_t)error.caret <= strlen(error.excerpt));                                       \
    text_free(&text);                                                                              \
    return 0;                                                                                      \
  }

/* A path that holds these bytes until the next call. */
static inline const char *as_file(const void *bytes, size_t size) {
  static char path[32];
  static int descriptor;
  if (!descriptor) {
    descriptor = memfd_create("input", 0);
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
  }

  REQUIRE(!ftruncate(descriptor, 0));
  REQUIRE(pwrite(descriptor, bytes, size, 0) == (ssize_t)size);
  return path;
}
