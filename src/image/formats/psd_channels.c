/* Unpacks the channels of a PSD file a row at a time, so only the part that is wanted takes room.
 */
#include "image/formats/psd.h"

#include <limits.h>
#include <stdlib.h>

#define ZLIB_CONST
#include <zlib.h>

typedef enum { RAW, RLE, ZIP, ZIP_PREDICTED } Compression;

enum {
  LONGEST_RUN = 128,         /* which takes two bytes */
  BEST_DEFLATE_RATIO = 1032, /* a match of 258 bytes takes at least two bits */
};

typedef struct {
  const Psd *psd;
  const PsdChannels *channels;
  Compression compression;
  PsdCursor data;
  PsdCursor row_lengths; /* of RLE */
  z_stream stream;       /* of ZIP */
  size_t row_size;
  uint8_t *row; /* and room for a second after it */
} Unpacker;

static bool fail_short(const Unpacker *unpacker) {
  const PsdChannels *channels = unpacker->channels;
  if (channels->ends_file)
    return art_cut_short(unpacker->psd->file, "%s", channels->where);
  return art_damaged(unpacker->psd->file, "%s has too few pixels for its size", channels->where);
}

static bool fail_broken(const Unpacker *unpacker) {
  return art_damaged(unpacker->psd->file, "the %s data of %s is broken",
                     unpacker->compression == RLE ? "RLE" : "ZIP", unpacker->channels->where);
}

static size_t row_length_size(const Unpacker *unpacker) {
  return unpacker->psd->length_size / 2;
}

static bool check_row_lengths(const Unpacker *unpacker) {
  size_t least = 2 * ((unpacker->row_size + LONGEST_RUN - 1) / LONGEST_RUN);
  PsdCursor lengths = unpacker->row_lengths;
  PsdCursor data = unpacker->data;
  while (lengths.left && !data.is_short) {
    uint64_t length = psd_number(&lengths, row_length_size(unpacker));
    if (length < least)
      return fail_broken(unpacker);
    psd_take(&data, length);
  }
  if (data.is_short)
    return fail_short(unpacker);
  return true;
}

/* channels = compression [row-length...] data */
static bool start(Unpacker *unpacker, const Psd *psd, const PsdChannels *channels) {
  *unpacker = (Unpacker){psd, channels, .data = channels->data};
  unpacker->row_size = ((size_t)channels->place.width * (size_t)psd->bits + 7) / 8;
  int compression = (int)psd_number(&unpacker->data, PSD_COMPRESSION_SIZE);
  if (compression > ZIP_PREDICTED)
    return art_damaged(psd->file, "%s has the unknown compression %d", channels->where,
                       compression);
  unpacker->compression = (Compression)compression;

  uint64_t rows = (uint64_t)channels->place.height * (uint64_t)channels->count;
  if (compression == RLE) {
    unpacker->row_lengths = psd_take(&unpacker->data, rows * row_length_size(unpacker));
    return check_row_lengths(unpacker);
  }

  uint64_t least = rows * unpacker->row_size;
  if (compression != RAW)
    least /= BEST_DEFLATE_RATIO;
  if (unpacker->data.is_short || unpacker->data.left < least)
    return fail_short(unpacker);
  return true;
}

bool psd_check_channels(const Psd *psd, const PsdChannels *channels) {
  Unpacker unpacker;
  return start(&unpacker, psd, channels);
}

/* Apple's PackBits. Whatever follows a whole row is padding. */
static bool unpack_bits(PsdCursor packed, uint8_t *row, size_t size) {
  enum { NOTHING = -128 };
  size_t done = 0;
  while (done < size) {
    int code = (int)psd_number(&packed, 1);
    if (code > INT8_MAX)
      code -= 1 << 8;
    if (code == NOTHING)
      continue;

    size_t count = (size_t)abs(code) + 1;
    PsdCursor bytes = psd_take(&packed, code < 0 ? 1 : count);
    if (!bytes.left || count > size - done)
      return false;
    if (code < 0)
      memset(row + done, bytes.at[0], count);
    else
      memcpy(row + done, bytes.at, count);
    done += count;
  }
  return true;
}

/* Gives zlib's last status. It stops early only at the end of the stream, or on an error. */
static int inflate_bytes(Unpacker *unpacker, size_t size) {
  z_stream *stream = &unpacker->stream;
  stream->next_out = unpacker->row;
  stream->avail_out = (uInt)size;
  int status = Z_OK;
  while (status == Z_OK && stream->avail_out) {
    if (!stream->avail_in) {
      PsdCursor more = psd_take(&unpacker->data, MIN(unpacker->data.left, UINT_MAX));
      stream->next_in = more.at;
      stream->avail_in = (uInt)more.left;
    }
    status = inflate(stream, Z_NO_FLUSH);
  }
  return status;
}

static bool fail_inflating(const Unpacker *unpacker, int status) {
  if (status == Z_MEM_ERROR)
    return fail_memory(unpacker->psd->file->error);
  if (status == Z_BUF_ERROR)
    return fail_short(unpacker);
  return fail_broken(unpacker);
}

/* Each sample is stored as its difference from the one before. Floats are first split into their
 * bytes: all the first ones of the row, then all the second, and so on. */
static const uint8_t *undo_prediction(Unpacker *unpacker) {
  uint8_t *row = unpacker->row;
  size_t size = unpacker->row_size;
  if (unpacker->psd->bits == 16) {
    for (size_t i = 2; i < size; i += 2)
      put_big_endian(row + i, 2, get_big_endian(row + i, 2) + get_big_endian(row + i - 2, 2));
    return row;
  }

  for (size_t i = 1; i < size; i++)
    row[i] += row[i - 1];
  if (unpacker->psd->bits != 32)
    return row;

  uint8_t *joined = row + size;
  size_t width = size / sizeof(float);
  for (size_t i = 0; i < size; i++)
    joined[i] = row[i % sizeof(float) * width + i / sizeof(float)];
  return joined;
}

static bool next_row(Unpacker *unpacker, const uint8_t **row) {
  *row = unpacker->row;
  if (unpacker->compression == RAW) {
    *row = psd_take(&unpacker->data, unpacker->row_size).at;
    assert(*row);
    return true;
  }

  if (unpacker->compression == RLE) {
    uint64_t length = psd_number(&unpacker->row_lengths, row_length_size(unpacker));
    if (!unpack_bits(psd_take(&unpacker->data, length), unpacker->row, unpacker->row_size))
      return fail_broken(unpacker);
    return true;
  }

  int status = inflate_bytes(unpacker, unpacker->row_size);
  if (unpacker->stream.avail_out || status == Z_DATA_ERROR || status == Z_MEM_ERROR)
    return fail_inflating(unpacker, status);
  if (unpacker->compression == ZIP_PREDICTED)
    *row = undo_prediction(unpacker);
  return true;
}

static unsigned sample_at(const uint8_t *row, size_t x, int bits, int depth) {
  if (bits == 8)
    return row[x];
  if (bits == 16) {
    unsigned sample = (unsigned)get_big_endian(row + 2 * x, 2);
    return depth == 8 ? narrowed_sample(sample) : sample;
  }
  if (bits == 1) {
    bool is_black = (row[x / 8] >> (7 - x % 8)) & 1;
    return is_black ? 0 : UINT8_MAX;
  }

  uint32_t pattern = (uint32_t)get_big_endian(row + 4 * x, 4);
  float value;
  memcpy(&value, &pattern, sizeof value);
  return nearest_code(value, depth);
}

static bool unpack_plane(Unpacker *unpacker, Rectangle wanted, PsdPlane plane) {
  Rectangle place = unpacker->channels->place;
  int bits = unpacker->psd->bits;
  size_t first_column = (size_t)((int64_t)wanted.left - place.left);
  size_t index = 0;
  for (int y = 0; y < place.height; y++) {
    const uint8_t *row;
    if (!next_row(unpacker, &row))
      return false;
    if (!plane.samples || !rectangle_holds(wanted, wanted.left, place.top + y))
      continue;
    for (size_t x = first_column; x < first_column + (size_t)wanted.width; x++)
      psd_set_sample(plane, index++, sample_at(row, x, bits, plane.depth));
  }
  return true;
}

static bool unpack_planes(Unpacker *unpacker, Rectangle wanted, const PsdPlane *planes) {
  bool is_zip = unpacker->compression >= ZIP;
  if (is_zip && inflateInit(&unpacker->stream) != Z_OK)
    return fail_memory(unpacker->psd->file->error);

  for (int i = 0; i < unpacker->channels->count; i++) {
    if (!unpack_plane(unpacker, wanted, planes[i]))
      return false;
  }
  if (!is_zip)
    return true;

  /* The checksum comes last. */
  int status = inflate_bytes(unpacker, 1);
  if (status != Z_STREAM_END)
    return fail_inflating(unpacker, status);
  return true;
}

bool psd_unpack_channels(const Psd *psd, const PsdChannels *channels, Rectangle wanted,
                         const PsdPlane *planes) {
  assert(!rectangle_is_empty(wanted));
  assert(rectangle_area(rectangle_overlap(wanted, channels->place)) == rectangle_area(wanted));
  Unpacker unpacker;
  if (!start(&unpacker, psd, channels))
    return false;
  uint8_t *rows = calloc(2, unpacker.row_size);
  if (!rows)
    return fail_memory(psd->file->error);

  unpacker.row = rows;
  bool ok = unpack_planes(&unpacker, wanted, planes);
  inflateEnd(&unpacker.stream); /* harmless if it was never begun */
  free(rows);
  return ok;
}
