/* The one owner of a job's progress.
 *
 * Work reports its own fraction, from 0 to 1, and knows nothing of what comes before or after it.
 * Whoever runs several pieces of work in a row gives each a step of a Progress. The fraction that
 * it passes on never falls, whatever the steps report. */
#pragma once

#include "base/message.h"

/* It must not be moved while a step's reporter is in use. 0 <= from <= to <= 1. */
typedef struct {
  const Reporter *listener; /* may be NULL */
  Reporter step;
  double from, to; /* the current step's part of the whole */
  double reached;  /* the highest fraction that was passed on */
} Progress;

static inline Progress progress_for(const Reporter *listener) {
  return (Progress){.listener = listener};
}

/* Where the next step ends, if it and the others that are left share the rest evenly. */
static inline double progress_sharing_rest(const Progress *progress, int steps_left) {
  return steps_left > 1 ? progress->to + (1 - progress->to) / steps_left : 1;
}

/* Ends the current step, and begins one that lasts until this fraction of the whole. The result
 * passes messages on too, and serves until the next step. */
const Reporter *progress_until(Progress *progress, double end);
