/* Everything that the program writes to standard error. */
#pragma once

#include "base/message.h"

typedef struct {
  Reporter reporter; /* prints to this console */
  bool quiet;        /* no warnings, notes or progress */
  bool is_terminal, has_colour;
  double started, progress_drawn;
  bool shows_progress;
} Console;

/* The console must not be moved afterwards. */
void console_open(Console *console);
void console_close(Console *console);

void console_print(Console *console, const Message *message);
