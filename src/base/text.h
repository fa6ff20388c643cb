/* A text file in memory, and messages that point into it. Every text format is read through this,
 * so that each accepts the same encodings and line ends. */
#pragma once

#include "base/message.h"

/* UTF-8 with LF line ends, no byte-order mark, and a NUL only at the end. Bytes of a legacy code
 * page are kept, because only a parser knows whether they are in a comment. It owns its
 * memory and never changes, so any thread may read it. */
typedef struct {
  char *path;
  char *bytes;
  size_t size;
  uint32_t *line_starts;       /* rising, from 0 */
  size_t line_count;           /* at least 1 */
  uint32_t *characters_before; /* each TEXT_STRETCH bytes, for columns far along one long line */
} Text;

enum { TEXT_STRETCH = 256 };

/* A byte of a text, which must outlive it. A zeroed Place is nowhere. */
typedef struct {
  const Text *text;
  size_t offset;
} Place;

/* Both copy what they are given, and leave nothing to free after a failure. */
bool text_load(Text *text, const char *path, Error *error);
bool text_decode(Text *text, const char *path, const void *bytes, size_t size, Error *error);
void text_free(Text *text);

/* Lines count from 1. A line past the end starts at the end. */
size_t text_line_start(const Text *text, int line);
int text_line_at(const Text *text, size_t offset);

/* Fails, naming the encoding as the cause, if the `size` bytes at `start` are not UTF-8. */
bool text_require_utf8(Place start, size_t size, Error *error);

/* Adds a hint if the `size` bytes at `start` hold a character that only looks like ASCII. */
void text_hint_lookalike(Place start, size_t size, Error *error);

void message_locate(Message *message, Place place);
void message_at(Message *message, MessageKind kind, Place place, const char *format, ...)
    PRINTF_LIKE(4, 5);

/* Moves a message that has no line, such as a missing file, to the place that named the file. */
void message_attribute(Message *message, Place place);

#define fail_at(error, place, ...) (message_at(error, MESSAGE_ERROR, place, __VA_ARGS__), failure())
