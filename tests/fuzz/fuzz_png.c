/* The input is a colour type, a width and a height, and then filtered rows. They are wrapped as a
 * PNG with sound checksums, which must read as it does with libpng alone. */
#include "fuzz.h"

#include "image/png/png_reader.h"
#include "image/png/png_writer.h"

#include <png.h>
#include <zlib.h>

enum { LARGEST = 4096 };

static size_t add_chunk(uint8_t *at, const char *type, const uint8_t *bytes, size_t size) {
  memcpy(at + PNG_CHUNK_HEAD, bytes, size);
  return png_chunk_seal(at, type, size);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (size < 4 || size > LARGEST)
    return 0;
  uint8_t file[3 * LARGEST] = "\x89PNG\r\n\x1a\n";
  uint8_t packed[2 * LARGEST];
  uint8_t theirs[4 * 32 * 8];
  uLongf packed_size = sizeof packed;
  compress(packed, &packed_size, data + 4, size - 4);
  size_t used = 8;
  size_t cut = data[3] % packed_size;
  used +=
      add_chunk(file + used, "IHDR",
                (uint8_t[13]){[3] = data[1] % 32 + 1, [7] = data[2] % 8 + 1, 8, data[0] % 7}, 13);
  if (data[0] % 7 == PNG_COLOR_TYPE_PALETTE)
    used += add_chunk(file + used, "PLTE", data, MIN(size / 3, 256) * 3);
  used += add_chunk(file + used, "IDAT", packed, cut);
  used += add_chunk(file + used, "IDAT", packed + cut, packed_size - cut);
  used += add_chunk(file + used, "IEND", packed, 0);
  Error error;
  PngHeader header;
  PngReader *reader = png_reader_open(as_file(file, used), &header, &error);
  void *ours = reader ? png_reader_whole(reader, &error) : NULL;
  png_image image = {.version = PNG_IMAGE_VERSION};
  if (ours && png_image_begin_read_from_memory(&image, file, used)) {
    image.format = PNG_FORMAT_RGBA;
    REQUIRE(png_image_finish_read(&image, NULL, theirs, 0, NULL));
    REQUIRE(!memcmp(ours, theirs, PNG_IMAGE_SIZE(image)));
  }
  free(ours);
  png_reader_close(reader);
  return 0;
}
