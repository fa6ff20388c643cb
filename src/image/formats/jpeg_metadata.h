/* The Exif and the ICC profile that a JPEG keeps in its APP1 and APP2 segments. */
#pragma once

#include "image/formats/exif.h"

/* A zeroed one has none. It points into the file's bytes, and has nothing to free. */
typedef struct {
  Exif exif;
  bool has_exif;

  /* A segment holds under 64 KiB, so a profile comes in pieces, which are numbered from 1. */
  struct {
    const uint8_t *bytes;
    size_t size;
  } pieces[UINT8_MAX + 1];
  int piece_count; /* the most that any piece declares */
  bool has_profile;
} JpegMetadata;

/* Takes what follows a segment's length. Segments of other kinds, such as XMP, are passed over. */
void jpeg_metadata_take(JpegMetadata *metadata, const uint8_t *segment, size_t size);

/* Joins the pieces, for the caller to free. It leaves the profile empty if one is missing. */
bool jpeg_metadata_profile(const JpegMetadata *metadata, Bytes *profile, Error *error);
