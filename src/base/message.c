#include "base/message.h"

#include "base/utf8.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

/* Formats into `buffer`. What does not fit is cut between characters, and marked. */
PRINTF_LIKE(3, 0)
static void format_within(char *buffer, size_t size, const char *format, va_list arguments) {
  static const char mark[] = "...";
  if (vsnprintf(buffer, size, format, arguments) < (int)size || size < sizeof mark)
    return;
  memcpy(buffer + utf8_boundary(buffer, size - sizeof mark), mark, sizeof mark);
}

void message_format(Message *message, MessageKind kind, const char *path, const char *format,
                    va_list arguments) {
  message->kind = kind;
  message->line = message->column = message->caret = 0;
  message->excerpt[0] = message->hint[0] = message->trace[0] = 0;
  message_set_path(message, path ? path : "");
  format_within(message->text, sizeof message->text, format, arguments);
}

void message_set(Message *message, MessageKind kind, const char *path, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  message_format(message, kind, path, format, arguments);
  va_end(arguments);
}

void message_hint(Message *message, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  format_within(message->hint, sizeof message->hint, format, arguments);
  va_end(arguments);
}

void message_append(Message *message, const char *format, ...) {
  size_t used = strlen(message->text);
  va_list arguments;
  va_start(arguments, format);
  format_within(message->text + used, sizeof message->text - used, format, arguments);
  va_end(arguments);
}

void message_from_errno(Message *message, const char *path, const char *action) {
  char buffer[128];
  const char *cause = strerror_r(errno, buffer, sizeof buffer);
  message_set(message, MESSAGE_ERROR, path, "%s: %s", action, cause);
}

void report(const Reporter *reporter, const Message *message) {
  if (reporter && reporter->message)
    reporter->message(reporter->user, message);
}

bool report_progress(const Reporter *reporter, double fraction, Error *error) {
  return !reporter || !reporter->progress || reporter->progress(reporter->user, fraction) ||
         fail_cancelled(error);
}

static void pass_message(void *stage, const Message *message) {
  report(((Stage *)stage)->whole, message);
}

static void pass_script_log(void *stage, const char *text, size_t size) {
  const Reporter *whole = ((Stage *)stage)->whole;
  if (whole->script_log)
    whole->script_log(whole->user, text, size);
}

static bool pass_progress(void *user, double fraction) {
  const Stage *stage = user;
  return !stage->whole->progress ||
         stage->whole->progress(stage->whole->user,
                                (1 - fraction) * stage->from + fraction * stage->to);
}

const Reporter *stage_begin(Stage *stage, const Reporter *whole, double from, double to) {
  *stage = (Stage){{pass_message, pass_script_log, pass_progress, stage}, whole, from, to};
  return whole ? &stage->reporter : NULL;
}

void message_set_path(Message *message, const char *path) {
  snprintf(message->path, sizeof message->path, "%s", path);
}
