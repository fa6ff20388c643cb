/* Allocation that jumps when it fails, and a chained hash table on top of it. */
#include "base/workspace.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void give_up(Workspace *space, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(space->reason, sizeof space->reason, format, arguments);
  va_end(arguments);
  longjmp(space->escape, 1);
}

void give_up_too_large(Workspace *space) {
  space->is_too_large = true;
  give_up(space, "the code is too large once its calls and loops are written out");
}

void give_up_for_memory(Workspace *space) {
  space->is_too_large = true;
  give_up(space, "out of memory");
}

void *workspace_allocate(Workspace *space, size_t count, size_t size) {
  void *items = arena_allocate(&space->arena, count, size);
  if (!items && space->arena.has_run_out)
    give_up_for_memory(space);
  if (!items)
    give_up_too_large(space);
  return items;
}

void *workspace_copy(Workspace *space, const void *items, size_t count, size_t size) {
  void *copy = workspace_allocate(space, count, size);
  if (count)
    memcpy(copy, items, count * size);
  return copy;
}

void *workspace_extend(Workspace *space, void *items, size_t count, size_t *capacity, size_t size) {
  if (items && count < *capacity)
    return items;

  *capacity = 2 * count + 2;
  void *larger = workspace_allocate(space, *capacity, size);
  if (items)
    memcpy(larger, items, count * size);
  return larger;
}

typedef struct InternedEntry {
  struct InternedEntry *next;
  void *value;
  uint32_t hash, size;
  char key[];
} Entry;

/* Multiplies by 2^64 over the golden ratio, and folds the well-mixed high bits back down. */
static uint32_t hash_of(const char *key, size_t size) {
  const uint64_t multiplier = 0x9e3779b97f4a7c15U;
  uint64_t hash = size;
  for (size_t at = 0; at < size; at += sizeof(uint64_t)) {
    uint64_t word = 0;
    memcpy(&word, key + at, MIN(size - at, sizeof word));
    hash = (hash ^ word ^ hash >> 29) * multiplier;
  }
  return (uint32_t)((hash ^ hash >> 32) * multiplier >> 32);
}

static void link_entry(Interned *table, Entry *entry) {
  Entry **bucket = &table->buckets[entry->hash % table->bucket_count];
  entry->next = *bucket;
  *bucket = entry;
}

/* The old buckets stay in the arena, so the table grows seldom and by much. */
static void enlarge(Workspace *space, Interned *table) {
  enum { GROWTH = 4, FIRST_BUCKETS = 255 };
  Interned old = *table;
  table->bucket_count = GROWTH * old.bucket_count + FIRST_BUCKETS;
  table->buckets = NEW(space, Entry *, table->bucket_count);

  for (size_t i = 0; i < old.bucket_count; i++) {
    Entry *entry = old.buckets[i];
    while (entry) {
      Entry *next = entry->next;
      link_entry(table, entry);
      entry = next;
    }
  }
}

void **intern(Workspace *space, Interned *table, const void *key, size_t size) {
  assert(size <= UINT32_MAX);
  if (table->count >= table->bucket_count)
    enlarge(space, table);

  uint32_t hash = hash_of(key, size);
  Entry *entry = table->buckets[hash % table->bucket_count];
  for (; entry; entry = entry->next)
    if (entry->hash == hash && entry->size == size && !memcmp(entry->key, key, size))
      return &entry->value;

  entry = workspace_allocate(space, 1, sizeof *entry + size);
  entry->hash = hash;
  entry->size = (uint32_t)size;
  memcpy(entry->key, key, size);
  link_entry(table, entry);
  table->count++;
  return &entry->value;
}
