/* The chunks of a PNG file around its encoded bands. */
#include "image/png/png_writer.h"

#include "base/big_endian.h"
#include "image/png/png_metadata.h"

#include <assert.h>
#include <isa-l/crc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { IHDR_BYTES = 13, CHRM_BYTES = 32, LARGEST_SMALL_CHUNK = 128 };

size_t png_chunk_seal(uint8_t *chunk, const char *type, size_t size) {
  put_big_endian(chunk, 4, (uint32_t)size);
  memcpy(chunk + 4, type, 4);

  /* The CRC covers the type and the data. */
  uint32_t crc = crc32_gzip_refl(0, chunk + 4, size + 4);
  put_big_endian(chunk + PNG_CHUNK_HEAD + size, 4, crc);
  return PNG_CHUNK_HEAD + size + PNG_CHUNK_TAIL;
}

static bool write_small_chunk(PngWriter *writer, const char *type, const void *data, size_t size,
                              Error *error) {
  assert(size <= LARGEST_SMALL_CHUNK);
  uint8_t chunk[PNG_CHUNK_HEAD + LARGEST_SMALL_CHUNK + PNG_CHUNK_TAIL];
  memcpy(chunk + PNG_CHUNK_HEAD, data, size);
  size_t chunk_size = png_chunk_seal(chunk, type, size);
  return output_write(writer->output, chunk, chunk_size, error);
}

static bool write_header(PngWriter *writer, const PixelFormat *format, Error *error) {
  static const uint8_t colour_type_by_channels[] = {[1] = 0, [2] = 4, [3] = 2, [4] = 6};
  assert(format->channels >= 1 && format->channels <= 4);
  assert(format->depth == 8 || format->depth == 16);

  /* The methods of compression, filtering and interlacing stay 0. */
  uint8_t header[IHDR_BYTES] = {0};
  put_big_endian(header, 4, (uint32_t)format->width);
  put_big_endian(header + 4, 4, (uint32_t)format->height);
  header[8] = (uint8_t)format->depth;
  header[9] = colour_type_by_channels[format->channels];
  return write_small_chunk(writer, "IHDR", header, sizeof header, error);
}

static bool write_profile(PngWriter *writer, const Bytes *profile, Error *error) {
  /* The name's NUL, and then 0 for deflate. */
  static const char start[] = "ICC profile\0";
  uLongf packed_size = compressBound(profile->count);
  uint8_t *chunk = malloc(PNG_CHUNK_HEAD + sizeof start + packed_size + PNG_CHUNK_TAIL);
  if (!chunk)
    return fail_memory(error);

  memcpy(chunk + PNG_CHUNK_HEAD, start, sizeof start);
  bool ok = compress(chunk + PNG_CHUNK_HEAD + sizeof start, &packed_size,
                     (const Bytef *)profile->items, profile->count) == Z_OK;
  if (ok)
    ok = output_write(writer->output, chunk,
                      png_chunk_seal(chunk, "iCCP", sizeof start + packed_size), error);
  else
    fail_memory(error);
  free(chunk);
  return ok;
}

static bool write_gamma_and_primaries(PngWriter *writer, const ColourSpace *space, Error *error) {
  uint8_t numbers[CHRM_BYTES];
  put_big_endian(numbers, 4, space->gamma);
  if (space->gamma && !write_small_chunk(writer, "gAMA", numbers, 4, error))
    return false;
  if (!space->primaries[1])
    return true;

  for (size_t i = 0; i < COUNT_OF(space->primaries); i++)
    put_big_endian(numbers + 4 * i, 4, space->primaries[i]);
  return write_small_chunk(writer, "cHRM", numbers, sizeof numbers, error);
}

static bool write_colour_space(PngWriter *writer, const ColourSpace *space, Error *error) {
  static const uint8_t perceptual_intent = 0;
  if (!space || space->kind == COLOURS_SRGB)
    return write_small_chunk(writer, "sRGB", &perceptual_intent, 1, error);
  if (space->kind == COLOURS_GAMMA)
    return write_gamma_and_primaries(writer, space, error);

  if (space->kind == COLOURS_CICP &&
      !write_small_chunk(writer, "cICP", space->cicp, sizeof space->cicp, error))
    return false;
  if (!space->profile.count)
    return true;
  return write_profile(writer, &space->profile, error);
}

static bool write_resolution(PngWriter *writer, Resolution resolution, Error *error) {
  if (!resolution.across)
    return true;
  uint8_t data[PNG_PHYS_BYTES] = {[8] = !resolution.is_ratio};
  put_big_endian(data, 4, resolution.across);
  put_big_endian(data + 4, 4, resolution.down);
  return write_small_chunk(writer, "pHYs", data, sizeof data, error);
}

static bool write_text(PngWriter *writer, const PixelFormat *format, Error *error) {
  char data[LARGEST_SMALL_CHUNK];
  int size = snprintf(data, sizeof data, "%s%c%s", format->keyword, 0, format->text);
  return write_small_chunk(writer, "tEXt", data, (size_t)size, error);
}

bool png_writer_begin(PngWriter *writer, Output *output, const PixelFormat *format, Error *error) {
  *writer = (PngWriter){.output = output, .adler = PNG_FIRST_ADLER};
  if (!output_write(output, "\x89PNG\r\n\x1a\n", 8, error))
    return false;
  if (!write_header(writer, format, error))
    return false;
  if (!format->is_data && !write_colour_space(writer, format->colour_space, error))
    return false;
  if (format->keyword && !write_text(writer, format, error))
    return false;
  return write_resolution(writer, format->resolution, error);
}

bool png_writer_add(PngWriter *writer, const PngBand *band, Error *error) {
  writer->adler = (uint32_t)adler32_combine(writer->adler, band->adler, (z_off_t)band->raw_size);
  return output_write(writer->output, band->chunk.items, band->chunk.count, error);
}

bool png_writer_end(PngWriter *writer, Error *error) {
  /* The zlib stream ends with its checksum, which no band could know. */
  uint8_t checksum[4];
  put_big_endian(checksum, 4, writer->adler);
  if (!write_small_chunk(writer, "IDAT", checksum, sizeof checksum, error))
    return false;
  return write_small_chunk(writer, "IEND", "", 0, error);
}
