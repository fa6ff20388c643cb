/* The input is a stack.xml. It is packed into a sound archive, with the pictures a.png, b.png and
 * c.png and the drawing d.svg, and its size chooses the merged picture. It serves as Krita's
 * maindoc.xml if it has a <DOC>. An input that starts as a ZIP archive is read as it is. */
#include "fuzz_art.h"

#include "image/png/png_writer.h"

#include <zlib.h>

enum { SIDE = 4, LARGEST_PNG = 512 };

typedef struct {
  Bytes entries, list;
  int count;
} Archive;

static void put(Bytes *bytes, size_t value, int size) {
  for (int i = 0; i < size; i++)
    REQUIRE(array_push(bytes, (char)(value >> 8 * i)));
}

/* What an entry's own header and its line in the list share. */
static void put_fields(Bytes *bytes, const char *name, const void *data, size_t size) {
  put(bytes, 10, 2); /* the version needed */
  put(bytes, 0, 8);  /* flags, method, time and date */
  put(bytes, crc32(0, data, (uInt)size), 4);
  put(bytes, size, 4);
  put(bytes, size, 4);
  put(bytes, strlen(name), 2);
  put(bytes, 0, 2); /* no extra field */
}

static void add_entry(Archive *archive, const char *name, const void *data, size_t size) {
  Bytes *list = &archive->list;
  REQUIRE(bytes_append(list, "PK\1\2\0\0", 6));
  put_fields(list, name, data, size);
  put(list, 0, 4); /* no comment, on the first disk */
  put(list, 0, 6); /* attributes */
  put(list, archive->entries.count, 4);
  REQUIRE(bytes_append(list, name, strlen(name)));

  Bytes *entries = &archive->entries;
  REQUIRE(bytes_append(entries, "PK\3\4", 4));
  put_fields(entries, name, data, size);
  REQUIRE(bytes_append(entries, name, strlen(name)));
  REQUIRE(bytes_append(entries, data, size));
  archive->count++;
}

static void finish(Archive *archive) {
  Bytes *entries = &archive->entries;
  size_t list_at = entries->count;
  REQUIRE(bytes_append(entries, archive->list.items, archive->list.count));
  REQUIRE(bytes_append(entries, "PK\5\6\0\0\0\0", 8));
  put(entries, (size_t)archive->count, 2);
  put(entries, (size_t)archive->count, 2);
  put(entries, archive->list.count, 4);
  put(entries, list_at, 4);
  put(entries, 0, 2); /* no comment */
}

static size_t add_chunk(uint8_t *at, const char *type, const uint8_t *bytes, size_t size) {
  memcpy(at + PNG_CHUNK_HEAD, bytes, size);
  return png_chunk_seal(at, type, size);
}

/* Each byte of its pixels is `step` more than the last. */
static void add_png(Archive *archive, const char *name, int depth, int channels, int step) {
  uint8_t rows[LARGEST_PNG];
  size_t row_size = 1 + (size_t)(SIDE * channels * depth / 8);
  for (size_t i = 0; i < SIDE * row_size; i++)
    rows[i] = i % row_size ? (uint8_t)(i * (size_t)step) : 0;
  uint8_t packed[LARGEST_PNG];
  uLongf packed_size = sizeof packed;
  REQUIRE(compress2(packed, &packed_size, rows, SIDE * row_size, 0) == Z_OK);

  uint8_t header[13] = {[3] = SIDE, [7] = SIDE, (uint8_t)depth, channels == 4 ? 6 : 2};
  uint8_t png[LARGEST_PNG] = "\x89PNG\r\n\x1a\n";
  size_t used = 8;
  used += add_chunk(png + used, "IHDR", header, sizeof header);
  used += add_chunk(png + used, "IDAT", packed, packed_size);
  used += add_chunk(png + used, "IEND", packed, 0);
  add_entry(archive, name, png, used);
}

static void try_with_and_without_layers(const void *bytes, size_t size) {
  try_art(bytes, size, 0);

  Artwork artwork;
  Error error;
  artwork_decode(&artwork, "input", bytes, size, &(ArtRequest){0}, &error);
  REQUIRE(artwork.layers.count == 0);
  artwork_free(&artwork);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (size >= 4 && !memcmp(data, "PK\3\4", 4)) {
    try_with_and_without_layers(data, size);
    return 0;
  }

  Archive archive = {0};
  add_entry(&archive, memmem(data, size, "<DOC", 4) ? "maindoc.xml" : "stack.xml", data, size);
  add_png(&archive, "a.png", 8, 3, 37);
  add_png(&archive, "b.png", 8, 4, 16);
  add_png(&archive, "c.png", 16, 4, 91);
  add_entry(&archive, "d.svg", "<svg/>", 6);
  if (size % 4 == 1)
    add_png(&archive, "mergedimage.png", 8, 4, 0); /* blank */
  else if (size % 4 == 2)
    add_png(&archive, "mergedimage.png", 8, 3, 5); /* opaque */
  else if (size % 4 == 3)
    add_png(&archive, "mergedimage.png", 16, 4, 5);
  finish(&archive);

  try_with_and_without_layers(archive.entries.items, archive.entries.count);
  free(archive.entries.items);
  free(archive.list.items);
  return 0;
}
