/* Scales the progress of each step into that of the whole. */
#include "base/progress.h"

#include <assert.h>

static void pass_message(void *user, const Message *message) {
  const Progress *progress = user;
  report(progress->listener, message);
}

static void pass_script_log(void *user, const char *text, size_t size) {
  const Progress *progress = user;
  report_script_log(progress->listener, text, size);
}

static bool pass_progress(void *user, double fraction) {
  Progress *progress = user;
  const Reporter *listener = progress->listener;
  if (!listener || !listener->progress)
    return true;

  double part = CLAMP(fraction, 0, 1);
  double whole = (1 - part) * progress->from + part * progress->to;
  progress->reached = MAX(progress->reached, whole);
  return listener->progress(listener->user, progress->reached);
}

const Reporter *progress_until(Progress *progress, double end) {
  assert(progress->to <= end && end <= 1);
  progress->from = progress->to;
  progress->to = end;
  progress->step = (Reporter){pass_message, pass_script_log, pass_progress, progress};
  return &progress->step;
}
