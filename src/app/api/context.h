/* The context of the public interface, and what each of its calls does first and last. */
#pragma once

#include "base/array.h"
#include "language/sandbox/settings.h"
#include "lilac/lilac.h"

#include <fenv.h>
#include <locale.h>

struct lilac_context {
  lilac_message_callback on_message;
  lilac_progress_callback on_progress;
  void *message_user, *progress_user;
  ARRAY(Parameter) parameters; /* with strings of their own */
  Reporter reporter;
  ScriptSettings settings;
  locale_t c_locale, callers_locale;
  fenv_t callers_arithmetic;
  bool has_error, is_cancelled;
  Error first_error;
  lilac_message error; /* points into first_error */
};

/* Between these two, the thread has the C locale and default floating-point modes. `error` is NULL
 * if it was reported already. */
void call_begin(lilac_context *context);
lilac_status call_end(lilac_context *context, bool ok, const Error *error);

/* Around each callback, which runs in the caller's locale and modes. The second fails if it
 * cancelled. */
void leave_library(const lilac_context *context);
bool callback_end(lilac_context *context, bool goes_on);

/* Each fails, with the name in its message, if a caller's argument is wrong. */
bool check_given(const void *argument, const char *name, Error *error);
bool check_range(double value, double largest, const char *name, Error *error);
bool check_depth(int depth, Error *error);
bool check_reserved(const uint64_t *reserved, size_t count, Error *error);
