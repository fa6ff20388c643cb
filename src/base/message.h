/* Errors and warnings as data. The library fills these in; only the command line prints them. */
#pragma once

#include "base/common.h"

#include <stdarg.h>

typedef enum {
  MESSAGE_ERROR,
  MESSAGE_WARNING,
  MESSAGE_NOTE,
  MESSAGE_IF_SLOW, /* a note that is worth showing only to someone who is kept waiting */
} MessageKind;

/* Fixed in size, so that running out of memory can be reported too. Empty strings are absent. */
typedef struct {
  MessageKind kind;
  char path[1024];
  int line, column; /* from 1, in characters; 0 where the message has no place in a text */
  char text[2048];
  char excerpt[256]; /* the line, or the part of it around the column */
  int caret;         /* the column, as a byte offset into the excerpt */
  char hint[512];    /* how to mend it */
  char trace[2048];  /* a Lua traceback */
} Message;

/* A function that takes an Error fills it in exactly when it reports failure. */
typedef Message Error;

/* Receives what does not end the work. Any callback may be NULL. */
typedef struct {
  void (*message)(void *user, const Message *message);
  void (*script_log)(void *user, const char *text, size_t size);
  bool (*progress)(void *user, double fraction); /* false cancels the work */
  void *user;
} Reporter;

/* `path` may be NULL. */
void message_format(Message *message, MessageKind kind, const char *path, const char *format,
                    va_list arguments) PRINTF_LIKE(4, 0);
void message_set(Message *message, MessageKind kind, const char *path, const char *format, ...)
    PRINTF_LIKE(4, 5);
void message_hint(Message *message, const char *format, ...) PRINTF_LIKE(2, 3);
void message_append(Message *message, const char *format, ...) PRINTF_LIKE(2, 3);

/* Words the failure of `action`, such as "cannot read", from errno. */
void message_from_errno(Message *message, const char *path, const char *action);

/* Names the file of a message that was made without one. */
void message_set_path(Message *message, const char *path);

/* The reporter may be NULL in each of these. */
void report(const Reporter *reporter, const Message *message);
void report_script_log(const Reporter *reporter, const char *text, size_t size);

/* Fails if the work is to stop. */
bool report_progress(const Reporter *reporter, double fraction, Error *error);

/* Passes everything on, and names a file in the messages that name none. */
typedef struct {
  Reporter reporter;
  const Reporter *listener;
  const char *path;
} FileReporter;

/* For work that sees no path. The result points into `naming`. */
const Reporter *reporter_about(FileReporter *naming, const Reporter *listener, const char *path);

/* Each is false, so that a function can end with `return fail(...)`. */
static inline bool failure(void) {
  return false;
}
#define fail(error, path, ...) (message_set(error, MESSAGE_ERROR, path, __VA_ARGS__), failure())
#define fail_errno(error, path, action) (message_from_errno(error, path, action), failure())
#define fail_memory(error) fail(error, NULL, "out of memory")
#define fail_cancelled(error) fail(error, NULL, "cancelled")
#define fail_hint(error, ...) (message_hint(error, __VA_ARGS__), failure())
#define fail_in(error, path) (message_set_path(error, path), failure())
