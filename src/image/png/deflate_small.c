/* Deflate by zlib, with libpng's settings. */
#include "image/png/deflate.h"

#define ZLIB_CONST
#include <zlib.h>

bool deflate_small(const DeflateInput *input, Bytes *out) {
  enum { LEVEL = 6, RAW_STREAM = -15, MEMORY_LEVEL = 8, FLUSH_BYTES = 16 };
  z_stream stream = {0};
  if (deflateInit2(&stream, LEVEL, Z_DEFLATED, RAW_STREAM, MEMORY_LEVEL, Z_FILTERED) != Z_OK)
    return false;
  size_t size = input->size - input->history;
  size_t room = deflateBound(&stream, size) + FLUSH_BYTES;
  bool ok = array_reserve(out, room) &&
            deflateSetDictionary(&stream, input->bytes, (uInt)input->history) == Z_OK;
  if (ok) {
    stream.next_in = input->bytes + input->history;
    stream.avail_in = (uInt)size;
    stream.next_out = (Bytef *)out->items + out->count;
    stream.avail_out = (uInt)room;
    ok = deflate(&stream, input->is_last ? Z_FINISH : Z_SYNC_FLUSH) >= Z_OK && stream.avail_out;
    out->count += room - stream.avail_out;
  }
  deflateEnd(&stream);
  return ok;
}
