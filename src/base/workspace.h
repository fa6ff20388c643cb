/* Memory and failure for a compiler or a parser. Nothing is freed until the end, so giving up is
 * one jump. */
#pragma once

#include "base/arena.h"
#include "base/array.h"

#include <setjmp.h>

/* Its owner calls setjmp on `escape` before any other use, and frees the arena at the end. */
typedef struct {
  Arena arena;
  jmp_buf escape;
  char reason[256];
  bool is_too_large; /* the reason is a budget, not the script's meaning */
} Workspace;

/* Each jumps to `escape`. */
_Noreturn void give_up(Workspace *space, const char *format, ...) PRINTF_LIKE(2, 3);
_Noreturn void give_up_too_large(Workspace *space);
_Noreturn void give_up_for_memory(Workspace *space);

/* Zeroed, and never NULL. */
void *workspace_allocate(Workspace *space, size_t count, size_t size)
    __attribute__((returns_nonnull));
void *workspace_copy(Workspace *space, const void *items, size_t count, size_t size)
    __attribute__((returns_nonnull));

#define NEW(space, Type, count) ((Type *)workspace_allocate(space, count, sizeof(Type)))

/* Appends to an ARRAY whose items live in the workspace. */
#define APPEND(space, array, ...)                                                                  \
  ((array)->items = workspace_extend(space, (void *)(array)->items, (array)->count,                \
                                     &(array)->capacity, sizeof(__typeof__(*(array)->items))),     \
   (array)->items[(array)->count] = (__VA_ARGS__), (void)(array)->count++)
void *workspace_extend(Workspace *space, void *items, size_t count, size_t *capacity, size_t size)
    __attribute__((returns_nonnull));

/* A hash table from bytes to a pointer. A zeroed one is empty. */
typedef struct {
  struct InternedEntry **buckets;
  size_t count, bucket_count;
} Interned;

/* The place for this key's pointer, which is NULL if the key is new. It never moves. The key is
 * copied, and has no padding. */
void **intern(Workspace *space, Interned *table, const void *key, size_t size);
