/* The input is a PSD or PSB file. */
#include "fuzz_art.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  /* The other formats have targets of their own. */
  if (size >= 4 && !memcmp(data, "8BPS", 4))
    try_art(data, size, 0);
  return 0;
}
