/* The input is an APNG. Its CRCs are mended, or hardly any change would get past them. */
#include "fuzz_art.h"

#include "image/formats/png_chunk.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (size < PNG_FIRST_CHUNK_AT)
    return 0;
  uint8_t *file = malloc(size);
  REQUIRE(file);
  memcpy(file, data, size);
  memcpy(file, (const uint8_t[]){0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'}, PNG_FIRST_CHUNK_AT);

  /* The signature's place serves to choose the frame, and whether to leave the CRCs. */
  int frame = data[0] % 5;
  bool mends = data[1] != 0;
  size_t at = PNG_FIRST_CHUNK_AT;
  PngChunk chunk;
  while (mends && png_chunk_next(data, size, &at, &chunk))
    png_chunk_seal(file + (chunk.start - data), (const char *)chunk.start + 4, chunk.size);

  try_art(file, size, frame);
  free(file);
  return 0;
}
