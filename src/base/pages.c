/* Advises Linux to use transparent huge pages. Where it declines, only speed is lost. */
#include "base/pages.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
  HUGE_PAGE = 2 << 20,
  /* Above this, a block's unaligned start matters less than leaving pages untouched until used. */
  LARGEST_ALIGNED = 5 * HUGE_PAGE,
};

static void *allocate_aligned(size_t bytes) {
  void *block = aligned_alloc(HUGE_PAGE, bytes);
  if (!block)
    return NULL;
  (void)madvise(block, bytes, MADV_HUGEPAGE);
  return memset(block, 0, bytes);
}

static void *allocate_untouched(size_t bytes) {
  char *block = calloc(bytes + HUGE_PAGE, 1);
  if (!block)
    return NULL;
  size_t to_boundary = HUGE_PAGE - (uintptr_t)block % HUGE_PAGE;
  (void)madvise(block + to_boundary, bytes, MADV_HUGEPAGE);
  return block;
}

void *pages_allocate(size_t count, size_t size) {
  size_t bytes;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX)
    return NULL;
  if (bytes < HUGE_PAGE)
    return calloc(count, size);

  bytes = (bytes + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
  return bytes <= LARGEST_ALIGNED ? allocate_aligned(bytes) : allocate_untouched(bytes);
}
