/* Aseprite files: the first frame, and a later one for links and changes of palette. */
#include "fuzz_art.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  /* Other formats have their own targets. */
  if (size < 6 || data[4] != 0xe0 || data[5] != 0xa5)
    return 0;
  try_art(data, size, 1);
  try_art(data, size, 3);
  return 0;
}
