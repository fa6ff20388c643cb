/* Growable arrays. A zeroed one is empty; release one with free(array.items). */
#pragma once

#include "base/common.h"

/* count <= capacity. Growing may move the items, and the macros evaluate `array` more than once. */
#define ARRAY(Type)                                                                                \
  struct {                                                                                         \
    Type *items;                                                                                   \
    size_t count, capacity;                                                                        \
  }

#define ARRAY_EACH(item, array)                                                                    \
  for (__typeof__(*(array)->items) *item = (array)->items;                                         \
       (item) && (item) < (array)->items + (array)->count; (item)++)

/* Both return false, and leave the array as it was, when memory runs out. */
#define array_reserve(array, extra)                                                                \
  (((array)->items && (array)->capacity - (array)->count >= (extra)) ||                            \
   array_grow((void *)&(array)->items, &(array)->capacity, (array)->count + (extra),               \
              sizeof(__typeof__(*(array)->items))))
#define array_push(array, ...)                                                                     \
  (array_reserve(array, 1) && (array)->items &&                                                    \
   ((array)->items[(array)->count++] = (__VA_ARGS__), true))

/* For the macros above. `items_address` points to the array's `items`, of whatever type. */
bool array_grow(void *items_address, size_t *capacity, size_t needed, size_t item_size);

typedef ARRAY(char) Bytes;

bool bytes_append(Bytes *bytes, const void *more, size_t size);

/* Builds a text piece by piece. Running out of memory is remembered, to be checked once at the end.
 * A NUL follows the last byte. */
typedef struct {
  Bytes bytes;
  bool failed;
} Printer;

void print_to(Printer *printer, const char *format, ...) PRINTF_LIKE(2, 3);
