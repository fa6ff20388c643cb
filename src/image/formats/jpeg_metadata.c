/* Gathers a JPEG's Exif, and the pieces of its profile as annex B of ICC.1 lays them out. */
#include "image/formats/jpeg_metadata.h"

#include <string.h>

static const char piece_name[] = "ICC_PROFILE";

/* Where the fields of a piece are. */
enum { PIECE_NUMBER = sizeof piece_name, PIECE_COUNT, PIECE_DATA };

/* Where a program has added its own without dropping the old, the first counts. */
void jpeg_metadata_take(JpegMetadata *metadata, const uint8_t *segment, size_t size) {
  if (exif_is_named(segment, size) && !metadata->has_exif) {
    metadata->exif = exif_read(segment, size);
    metadata->has_exif = true;
  }
  if (size < PIECE_DATA || memcmp(segment, piece_name, sizeof piece_name) != 0)
    return;

  int number = segment[PIECE_NUMBER];
  if (metadata->pieces[number].bytes)
    return;
  metadata->pieces[number].bytes = segment + PIECE_DATA;
  metadata->pieces[number].size = size - PIECE_DATA;
  metadata->piece_count = MAX(metadata->piece_count, MAX(number, segment[PIECE_COUNT]));
  metadata->has_profile = true;
}

bool jpeg_metadata_profile(const JpegMetadata *metadata, Bytes *profile, Error *error) {
  for (int number = 1; number <= metadata->piece_count; number++) {
    if (!metadata->pieces[number].bytes) {
      profile->count = 0;
      return true;
    }
    if (!bytes_append(profile, metadata->pieces[number].bytes, metadata->pieces[number].size))
      return fail_memory(error);
  }
  return true;
}
