/* Arrays grow by half each time, so that appending takes constant time on average. */
#include "base/array.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Spares a small array several reallocations in a row. */
enum { LEAST_GROWTH = 8 };

/* Enough for most pieces, which are then formatted only once. */
enum { FIRST_PRINT_ROOM = 128 };

bool array_grow(void *items_address, size_t *capacity, size_t needed, size_t item_size) {
  assert(item_size > 0);
  size_t grown = MAX(needed, *capacity + *capacity / 2 + LEAST_GROWTH);

  /* The pointer is copied as bytes, since its type is not void *. */
  void *items;
  memcpy(&items, items_address, sizeof items);
  items = reallocarray(items, grown, item_size);
  if (!items)
    return false;

  memcpy(items_address, &items, sizeof items);
  *capacity = grown;
  return true;
}

void print_to(Printer *printer, const char *format, ...) {
  Bytes *bytes = &printer->bytes;
  size_t room = FIRST_PRINT_ROOM;
  while (array_reserve(bytes, room)) {
    va_list arguments;
    va_start(arguments, format);
    int size = vsnprintf(bytes->items + bytes->count, room, format, arguments);
    va_end(arguments);

    if (size < 0)
      break;
    if ((size_t)size < room) {
      bytes->count += (size_t)size;
      return;
    }
    room = (size_t)size + 1;
  }
  printer->failed = true;
}

bool bytes_append(Bytes *bytes, const void *more, size_t size) {
  if (!array_reserve(bytes, size + 1))
    return false;

  if (size)
    memcpy(bytes->items + bytes->count, more, size);
  bytes->count += size;
  return true;
}
