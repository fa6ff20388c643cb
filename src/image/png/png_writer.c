/* The chunks of a PNG file around its encoded bands. */
#include "image/png/png_writer.h"

#include "base/big_endian.h"

#include <isa-l/crc.h>
#include <string.h>
#include <zlib.h>

size_t png_chunk_seal(uint8_t *chunk, const char *type, size_t size) {
  put_big_endian(chunk, 4, (uint32_t)size);
  memcpy(chunk + 4, type, 4);
  put_big_endian(chunk + PNG_CHUNK_HEAD + size, 4, crc32_gzip_refl(0, chunk + 4, size + 4));
  return PNG_CHUNK_HEAD + size + PNG_CHUNK_TAIL;
}

static bool write_small_chunk(PngWriter *writer, const char *type, const void *data, size_t size,
                              Error *error) {
  uint8_t chunk[32];
  memcpy(chunk + PNG_CHUNK_HEAD, data, size);
  return output_write(writer->output, chunk, png_chunk_seal(chunk, type, size), error);
}

bool png_writer_begin(PngWriter *writer, Output *output, const PixelFormat *format, Error *error) {
  static const uint8_t colour_types[] = {[1] = 0, [3] = 2, [4] = 6};
  static const uint8_t perceptual_intent = 0;
  *writer = (PngWriter){.output = output, .adler = 1};
  uint8_t header[13] = {[8] = (uint8_t)format->depth, [9] = colour_types[format->channels]};
  put_big_endian(header, 4, (uint32_t)format->width);
  put_big_endian(header + 4, 4, (uint32_t)format->height);
  return output_write(output, "\x89PNG\r\n\x1a\n", 8, error) &&
         write_small_chunk(writer, "IHDR", header, sizeof header, error) &&
         (format->is_data || write_small_chunk(writer, "sRGB", &perceptual_intent, 1, error));
}

bool png_writer_add(PngWriter *writer, const PngBand *band, Error *error) {
  writer->adler = (uint32_t)adler32_combine(writer->adler, band->adler, (z_off_t)band->raw_size);
  return output_write(writer->output, band->chunk.items, band->chunk.count, error);
}

bool png_writer_end(PngWriter *writer, Error *error) {
  uint8_t checksum[4];
  put_big_endian(checksum, 4, writer->adler);
  return write_small_chunk(writer, "IDAT", checksum, sizeof checksum, error) &&
         write_small_chunk(writer, "IEND", "", 0, error);
}
