/* The printer's bytes are the buffer, which is emptied each time it is written. */
#include "base/text_output.h"

#include <stdlib.h>

/* Enough that system calls cost little beside the printing. */
enum { BUFFER_BYTES = 64 << 10 };

bool text_output_open(TextOutput *out, const char *path, Error *error) {
  *out = (TextOutput){.output = output_open(path, error), .error = error};
  out->has_failed = !out->output;
  return !out->has_failed;
}

static bool write_buffer(TextOutput *out) {
  if (out->printer.failed)
    return fail_memory(out->error);
  const Bytes *bytes = &out->printer.bytes;
  return output_write(out->output, bytes->items, bytes->count, out->error);
}

static bool drain_beyond(TextOutput *out, size_t size) {
  Bytes *bytes = &out->printer.bytes;
  if (bytes->count <= size && !out->printer.failed)
    return !out->has_failed;

  /* Only the first failure is reported. */
  if (!out->has_failed)
    out->has_failed = !write_buffer(out);
  bytes->count = 0;
  return !out->has_failed;
}

bool text_output_drain(TextOutput *out) {
  return drain_beyond(out, BUFFER_BYTES);
}

bool text_output_flush(TextOutput *out) {
  return drain_beyond(out, 0);
}

bool text_output_finish(TextOutput *out, bool ok) {
  if (ok)
    ok = text_output_flush(out);
  if (ok)
    ok = output_commit(out->output, out->error);

  output_close(out->output);
  free(out->printer.bytes.items);
  return ok;
}
