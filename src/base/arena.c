#include "base/arena.h"

#include <stdlib.h>

enum { BLOCK_BYTES = 64 << 10, ALIGNMENT = 8 };

struct ArenaBlock {
  struct ArenaBlock *older;
  double bytes[];
};

void *arena_allocate(Arena *arena, size_t count, size_t size) {
  size_t bytes;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
    return NULL;
  bytes = (bytes / ALIGNMENT + (bytes % ALIGNMENT || !bytes)) * ALIGNMENT;
  if (bytes > arena->room) {
    size_t room = MAX(bytes, BLOCK_BYTES);
    if (arena->limit && arena->total + room > arena->limit)
      return NULL;
    struct ArenaBlock *block = calloc(1, sizeof *block + room);
    arena->has_run_out = !block;
    if (!block)
      return NULL;
    block->older = arena->blocks;
    arena->blocks = block;
    arena->total += room;
    /* A large item leaves the rest of the current block in use. */
    if (room > BLOCK_BYTES)
      return block->bytes;
    arena->next = (char *)block->bytes;
    arena->room = room;
  }
  arena->room -= bytes;
  arena->next += bytes;
  return arena->next - bytes;
}

void arena_free(Arena *arena) {
  for (struct ArenaBlock *block = arena->blocks, *older; block; block = older) {
    older = block->older;
    free(block);
  }
  *arena = (Arena){.limit = arena->limit};
}
