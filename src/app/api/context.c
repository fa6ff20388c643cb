/* A context's life, its callbacks and parameters, and the checks of a caller's arguments. */
#include "app/api/context.h"

#include <stdlib.h>
#include <string.h>

const char *lilac_version(void) {
  return TEXT_OF(LILAC_VERSION_MAJOR) "." TEXT_OF(LILAC_VERSION_MINOR) "." TEXT_OF(
      LILAC_VERSION_PATCH);
}

static void enter_library(lilac_context *context) {
  context->callers_locale = uselocale(context->c_locale);
  fegetenv(&context->callers_arithmetic);
  fesetenv(FE_DFL_ENV);
}

void leave_library(const lilac_context *context) {
  fesetenv(&context->callers_arithmetic);
  uselocale(context->callers_locale);
}

bool callback_end(lilac_context *context, bool goes_on) {
  enter_library(context);
  context->is_cancelled |= !goes_on;
  return goes_on;
}

static void tell(lilac_context *context, const lilac_message *message) {
  if (!context->on_message)
    return;
  leave_library(context);
  context->on_message(context->message_user, message);
  callback_end(context, true);
}

static lilac_message_kind public_kind(MessageKind kind) {
  if (kind == MESSAGE_ERROR)
    return LILAC_MESSAGE_ERROR;
  return kind == MESSAGE_WARNING ? LILAC_MESSAGE_WARNING : LILAC_MESSAGE_NOTE;
}

static lilac_message public_message(const Message *message) {
  lilac_message_kind kind = public_kind(message->kind);
  return (lilac_message){kind,          message->text,   message->path,
                         message->line, message->column, message->excerpt,
                         message->hint, message->trace};
}

static void pass_message(void *user, const Message *message) {
  lilac_context *context = user;
  if (message->kind == MESSAGE_ERROR && !context->has_error) {
    context->has_error = true;
    context->first_error = *message;
    context->error = public_message(&context->first_error);
  }
  lilac_message passed = public_message(message);
  if (!context->is_cancelled)
    tell(context, &passed);
}

static void pass_script_log(void *context, const char *text, size_t size) {
  char *line = strndup(text, size);
  tell(context, &(lilac_message){LILAC_MESSAGE_LOG, line ? line : "...", "", 0, 0, "", "", ""});
  free(line);
}

static bool pass_progress(void *user, double fraction) {
  lilac_context *context = user;
  if (context->is_cancelled || !context->on_progress)
    return !context->is_cancelled;
  leave_library(context);
  return callback_end(context, context->on_progress(context->progress_user, fraction));
}

lilac_context *lilac_context_new(void) {
  lilac_context *context = calloc(1, sizeof *context);
  if (!context)
    return NULL;
  context->reporter = (Reporter){pass_message, pass_script_log, pass_progress, context};
  context->settings.reporter = &context->reporter;
  context->c_locale = newlocale(LC_ALL_MASK, "C", NULL);
  if (context->c_locale)
    return context;
  free(context);
  return NULL;
}

static void free_parameter(const Parameter *parameter) {
  free((char *)parameter->name);
  free((char *)parameter->value);
}

void lilac_context_free(lilac_context *context) {
  if (!context)
    return;
  ARRAY_EACH (parameter, &context->parameters)
    free_parameter(parameter);
  free(context->parameters.items);
  freelocale(context->c_locale);
  free(context);
}

void lilac_context_on_message(lilac_context *context, lilac_message_callback callback, void *user) {
  context->on_message = callback;
  context->message_user = user;
}

void lilac_context_on_progress(lilac_context *context, lilac_progress_callback callback,
                               void *user) {
  context->on_progress = callback;
  context->progress_user = user;
}

static void remove_parameter(lilac_context *context, const char *name) {
  size_t kept = 0;
  ARRAY_EACH (parameter, &context->parameters) {
    if (strcmp(parameter->name, name) != 0)
      context->parameters.items[kept++] = *parameter;
    else
      free_parameter(parameter);
  }
  context->parameters.count = kept;
}

/* After a failure the old value stays. */
static bool set_parameter(lilac_context *context, const char *name, const char *value,
                          Error *error) {
  if (!value) {
    remove_parameter(context, name);
    return true;
  }

  Parameter added = {strdup(name), strdup(value)};
  if (!added.name || !added.value || !array_reserve(&context->parameters, 1)) {
    free_parameter(&added);
    return fail_memory(error);
  }
  remove_parameter(context, name);
  context->parameters.items[context->parameters.count++] = added;
  return true;
}

lilac_status lilac_context_set_param(lilac_context *context, const char *name, const char *value) {
  Error error;
  call_begin(context);
  bool ok = check_given(name, "name", &error);
  if (ok)
    ok = set_parameter(context, name, value, &error);
  return call_end(context, ok, &error);
}

void lilac_context_set_trust(lilac_context *context, bool is_trusted) {
  context->settings.trusted = is_trusted;
}

const lilac_message *lilac_context_error(const lilac_context *context) {
  return context->has_error ? &context->error : NULL;
}

void call_begin(lilac_context *context) {
  context->has_error = false;
  context->is_cancelled = false;
  ARRAY_EACH (parameter, &context->parameters)
    parameter->reads = 0;
  context->settings.parameters = context->parameters.items;
  context->settings.parameter_count = context->parameters.count;
  enter_library(context);
}

lilac_status call_end(lilac_context *context, bool ok, const Error *error) {
  if (!ok && error)
    pass_message(context, error);
  leave_library(context);
  if (ok)
    return LILAC_OK;
  return context->is_cancelled ? LILAC_CANCELLED : LILAC_FAILED;
}

bool check_given(const void *argument, const char *name, Error *error) {
  if (!argument)
    return fail(error, NULL, "%s is NULL", name);
  return true;
}

bool check_range(double value, double largest, const char *name, Error *error) {
  if (value >= 0 && value <= largest)
    return true;
  return fail(error, NULL, "%s must be from 0 to %.0f, not %.10g", name, largest, value);
}

bool check_depth(int depth, Error *error) {
  if (depth == 0 || depth == 8 || depth == 16)
    return true;
  return fail(error, NULL, "depth must be 8 or 16, not %d", depth);
}

bool check_reserved(const uint64_t *reserved, size_t count, Error *error) {
  for (size_t i = 0; i < count; i++) {
    if (reserved[i])
      return fail(error, NULL, "the options were not zeroed, or need a later version of Lilac");
  }
  return true;
}
