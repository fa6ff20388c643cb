/* Cuts allocations from the front of zeroed blocks, which form a list. */
#include "base/arena.h"

#include <assert.h>
#include <stdlib.h>

enum { BLOCK_BYTES = 64 << 10, ALIGNMENT = 8 };

struct ArenaBlock {
  struct ArenaBlock *older;
  double bytes[]; /* the type is for its alignment */
};

/* An empty allocation takes room too, so that it has an address of its own. */
static size_t aligned_size(size_t bytes) {
  return (MAX(bytes, 1) + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

static void *add_block(Arena *arena, size_t size) {
  if (arena->limit && arena->total + size > arena->limit)
    return NULL;

  struct ArenaBlock *block = calloc(1, sizeof *block + size);
  arena->has_run_out = !block;
  if (!block)
    return NULL;

  block->older = arena->blocks;
  arena->blocks = block;
  arena->total += size;
  return block->bytes;
}

void *arena_allocate(Arena *arena, size_t count, size_t size) {
  /* Within half of the range, the sums that follow cannot overflow. */
  size_t bytes;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
    return NULL;
  bytes = aligned_size(bytes);

  /* A large item has a block to itself, and leaves the rest of the current block in use. */
  if (bytes > BLOCK_BYTES)
    return add_block(arena, bytes);

  if (bytes > arena->room) {
    char *start = add_block(arena, BLOCK_BYTES);
    if (!start)
      return NULL;
    arena->next = start;
    arena->room = BLOCK_BYTES;
  }

  char *items = arena->next;
  assert((uintptr_t)items % ALIGNMENT == 0);
  arena->next += bytes;
  arena->room -= bytes;
  return items;
}

void arena_free(Arena *arena) {
  struct ArenaBlock *block = arena->blocks;
  while (block) {
    struct ArenaBlock *older = block->older;
    free(block);
    block = older;
  }
  *arena = (Arena){.limit = arena->limit};
}
