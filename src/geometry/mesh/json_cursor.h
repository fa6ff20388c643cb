/* Walks the outer brackets of a JSON text and has Jansson decode the values inside, one at a time.
 * So each value has a place for messages, and a large array is never held as a tree. */
#pragma once

#include "base/text.h"

#include <jansson.h>

/* A Text has no carriage returns. */
#define JSON_WHITE_SPACE " \t\n"

/* A cursor is a Place. It always rests on a character that is not white space. */
Place json_cursor_at(const Text *text, size_t offset);

static inline char json_peek(const Place *cursor) {
  return cursor->text->bytes[cursor->offset];
}

/* Decodes the next value, for the caller to release. NULL on failure. */
json_t *json_take_value(Place *cursor, Error *error);
bool json_skip_value(Place *cursor, Error *error);

/* The cursor is on the value. `name` lasts only for the call. */
typedef bool (*JsonElementVisitor)(void *context, Place *cursor, Error *error);
typedef bool (*JsonMemberVisitor)(void *context, const char *name, Place name_place, Place *cursor,
                                  Error *error);

/* The cursor must be on the opening bracket. Each visit must take exactly one value. */
bool json_walk_array(Place *cursor, JsonElementVisitor visit, void *context, Error *error);
bool json_walk_object(Place *cursor, JsonMemberVisitor visit, void *context, Error *error);

/* Counts the elements of the array at the cursor without decoding or allocating. */
size_t json_count_elements(Place cursor);
