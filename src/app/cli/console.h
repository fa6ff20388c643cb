/* Everything that the program says to the user. */
#pragma once

#include "base/message.h"

/* It has no lock: only one thread at a time may print to it. */
typedef struct {
  Reporter reporter; /* prints to this console */
  bool quiet;        /* no warnings, notes or progress */
  bool is_terminal, has_colour;
  double started, progress_drawn; /* in seconds, on the monotonic clock */
  bool shows_progress;            /* the bar is on the screen now */
  Message slow_note;              /* shown once, when progress first is */
  bool has_slow_note, has_shown_slow_note;
} Console;

/* The console must not be moved afterwards. */
void console_open(Console *console);
void console_close(Console *console);

/* Takes the progress bar away. */
void console_clear(Console *console);

void console_print(Console *console, const Message *message);

/* Says on standard output that a file is sound, and what it is. `lines` may be NULL. */
void console_confirm(const Console *console, const char *path, const char *what, const char *lines);
