/* Many small allocations that are all freed together. */
#pragma once

#include "base/common.h"

/* A zeroed one is empty, and has no limit. */
typedef struct {
  struct ArenaBlock *blocks;
  char *next;
  size_t room, total;
  size_t limit;     /* on the total, or 0 */
  bool has_run_out; /* the system, not the limit, refused the last block */
} Arena;

/* Zeroed memory, aligned for any scalar; NULL if memory runs out or the limit is passed. */
void *arena_allocate(Arena *arena, size_t count, size_t size);
void arena_free(Arena *arena);
