/* Many small allocations that are all freed together. */
#pragma once

#include "base/common.h"

/* A zeroed one is empty, and has no limit. One thread may use it at a time. */
typedef struct {
  struct ArenaBlock *blocks;
  char *next;       /* the first free byte of the current block */
  size_t room;      /* the bytes from there to the block's end */
  size_t total;     /* the bytes of all blocks */
  size_t limit;     /* on the total, or 0 */
  bool has_run_out; /* the system, not the limit, refused the last block */
} Arena;

/* Zeroed memory, aligned for any scalar; NULL if memory runs out or the limit is passed. */
void *arena_allocate(Arena *arena, size_t count, size_t size);

/* Frees every allocation. The arena keeps its limit, and may be used again. */
void arena_free(Arena *arena);
