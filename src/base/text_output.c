#include "base/text_output.h"

#include <stdlib.h>

bool text_output_open(TextOutput *out, const char *path, Error *error) {
  *out = (TextOutput){.output = output_open(path, error), .error = error};
  out->has_failed = !out->output;
  return !out->has_failed;
}

static bool drain_beyond(TextOutput *out, size_t size) {
  Bytes *bytes = &out->printer.bytes;
  if (bytes->count <= size && !out->printer.failed)
    return !out->has_failed;
  if (!out->has_failed)
    out->has_failed =
        !(out->printer.failed ? fail_memory(out->error)
                              : output_write(out->output, bytes->items, bytes->count, out->error));
  bytes->count = 0;
  return !out->has_failed;
}

bool text_output_drain(TextOutput *out) {
  return drain_beyond(out, 1 << 16);
}

bool text_output_flush(TextOutput *out) {
  return drain_beyond(out, 0);
}

bool text_output_finish(TextOutput *out, bool ok) {
  ok = ok && text_output_flush(out) && output_commit(out->output, out->error);
  output_close(out->output);
  free(out->printer.bytes.items);
  return ok;
}
