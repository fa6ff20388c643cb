/* Expands patterns by itself, so that a user's text is never a format of printf. */
#include "render/project/frame_names.h"

#include "base/path.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_WIDTH_DIGITS = 3 };

/* Counts the frames in the pattern, and fills them in if there is a printer. */
static int expand(const char *pattern, int frame, Printer *name) {
  int count = 0;
  for (const char *at = pattern; *at; at++) {
    bool is_escape = *at == '%';
    if (is_escape)
      at++;
    if (!is_escape || *at == '%') {
      if (name)
        print_to(name, "%c", *at);
      continue;
    }

    size_t digits = strspn(at, "0123456789");
    if (digits > MOST_WIDTH_DIGITS || at[digits] != 'd')
      return -1;
    if (name)
      print_to(name, "%0*d", (int)strtol(at, NULL, 10), frame);
    at += digits;
    count++;
  }
  return count;
}

int pattern_count_frames(const char *pattern) {
  return expand(pattern, 0, NULL);
}

void pattern_print_name(const char *pattern, int frame, Printer *name) {
  expand(pattern, frame, name);
}

void pattern_print_beside(const char *path, Printer *pattern) {
  char *stem = path_with_ending(path, "");
  if (!stem) {
    pattern->failed = true;
    return;
  }
  for (const char *c = stem; *c; c++)
    print_to(pattern, "%c%s", *c, *c == '%' ? "%" : "");
  print_to(pattern, "_%%04d.png");
  free(stem);
}
