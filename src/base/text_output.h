/* Prints a text of any length to an Output, a buffer at a time. */
#pragma once

#include "base/array.h"
#include "base/output.h"

/* Print to `printer`. A failure is remembered until text_output_finish. */
typedef struct {
  Printer printer;
  Output *output;
  Error *error;
  bool has_failed;
} TextOutput;

/* `error` receives any later failure too, so it must last until text_output_finish. */
bool text_output_open(TextOutput *out, const char *path, Error *error);

/* Call it now and then. Returns false once there is no point in going on. */
bool text_output_drain(TextOutput *out);

/* Writes all that has been printed, however little. */
bool text_output_flush(TextOutput *out);

/* Commits the file if `ok` and nothing failed, and frees everything either way. */
bool text_output_finish(TextOutput *out, bool ok);
