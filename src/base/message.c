/* Words messages within their fixed size, and hands them to a reporter. */
#include "base/message.h"

#include "base/utf8.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

/* Formats into `buffer`. What does not fit is cut between characters, and marked. */
PRINTF_LIKE(3, 0)
static void format_within(char *buffer, size_t size, const char *format, va_list arguments) {
  static const char mark[] = "...";
  int length = vsnprintf(buffer, size, format, arguments);
  if (length < (int)size || size < sizeof mark)
    return;
  memcpy(buffer + utf8_boundary(buffer, size - sizeof mark), mark, sizeof mark);
}

void message_format(Message *message, MessageKind kind, const char *path, const char *format,
                    va_list arguments) {
  message->kind = kind;
  message->line = 0;
  message->column = 0;
  message->caret = 0;
  message->excerpt[0] = 0;
  message->hint[0] = 0;
  message->trace[0] = 0;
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

void report_script_log(const Reporter *reporter, const char *text, size_t size) {
  if (reporter && reporter->script_log)
    reporter->script_log(reporter->user, text, size);
}

bool report_progress(const Reporter *reporter, double fraction, Error *error) {
  if (!reporter || !reporter->progress)
    return true;
  if (!reporter->progress(reporter->user, fraction))
    return fail_cancelled(error);
  return true;
}

static void pass_named_message(void *user, const Message *message) {
  const FileReporter *naming = user;
  Message named = *message;
  if (!named.path[0])
    message_set_path(&named, naming->path);
  report(naming->listener, &named);
}

static void pass_script_log(void *user, const char *text, size_t size) {
  report_script_log(((const FileReporter *)user)->listener, text, size);
}

static bool pass_progress(void *user, double fraction) {
  Error ignored;
  return report_progress(((const FileReporter *)user)->listener, fraction, &ignored);
}

const Reporter *reporter_about(FileReporter *naming, const Reporter *listener, const char *path) {
  Reporter reporter = {pass_named_message, pass_script_log, pass_progress, naming};
  *naming = (FileReporter){reporter, listener, path};
  return &naming->reporter;
}

void message_set_path(Message *message, const char *path) {
  snprintf(message->path, sizeof message->path, "%s", path);
}
