/* Deflate by zlib, with libpng's settings. */
#include "image/png/deflate.h"

#include <assert.h>

#define ZLIB_CONST
#include <zlib.h>

enum { LEVEL = 6, MEMORY_LEVEL = 8 };

/* The largest window, with no zlib header or checksum. */
enum { RAW_STREAM = -15 };

/* deflateBound leaves out the empty block that a flush adds. */
enum { FLUSH_BYTES = 16 };

static bool deflate_band(z_stream *stream, const DeflateInput *input, Bytes *out) {
  size_t size = input->size - input->history;
  size_t room = deflateBound(stream, size) + FLUSH_BYTES;
  if (!array_reserve(out, room))
    return false;
  if (deflateSetDictionary(stream, input->bytes, (uInt)input->history) != Z_OK)
    return false;

  stream->next_in = input->bytes + input->history;
  stream->avail_in = (uInt)size;
  stream->next_out = (Bytef *)out->items + out->count;
  stream->avail_out = (uInt)room;
  int status = deflate(stream, input->is_last ? Z_FINISH : Z_SYNC_FLUSH);
  out->count += room - stream->avail_out;

  /* With no room left, zlib may have had more to write. */
  return status >= Z_OK && stream->avail_out > 0;
}

bool deflate_small(const DeflateInput *input, Bytes *out) {
  assert(input->history <= input->size);
  z_stream stream = {0};
  if (deflateInit2(&stream, LEVEL, Z_DEFLATED, RAW_STREAM, MEMORY_LEVEL, Z_FILTERED) != Z_OK)
    return false;

  bool ok = deflate_band(&stream, input, out);
  deflateEnd(&stream);
  return ok;
}
