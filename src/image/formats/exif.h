/* What Exif says of a picture: which way up it is, and its resolution. JPEG, PNG and WebP can all
 * carry it. */
#pragma once

#include "image/formats/format.h"

/* What must be done to the stored pixels to show them. Exif's own numbers are one higher. */
typedef enum {
  ORIENTATION_UPRIGHT,
  ORIENTATION_MIRROR,
  ORIENTATION_HALF_TURN,
  ORIENTATION_FLIP,
  ORIENTATION_TRANSPOSE,
  ORIENTATION_CLOCKWISE,
  ORIENTATION_TRANSVERSE,
  ORIENTATION_ANTICLOCKWISE,
} Orientation;

/* A zeroed one says nothing. */
typedef struct {
  Orientation orientation;
  Resolution resolution; /* of the pixels as stored */
} Exif;

static inline bool orientation_swaps_sides(Orientation orientation) {
  return orientation >= ORIENTATION_TRANSPOSE;
}

/* Whether the bytes start with the name that a JPEG puts before its Exif. */
bool exif_is_named(const uint8_t *bytes, size_t size);

/* The name may be there or not. What is broken is left out, as viewers do. */
Exif exif_read(const uint8_t *bytes, size_t size);

/* `upright` has the same depth, and the size that the turn gives. */
void exif_copy_upright(const Bitmap *stored, Orientation orientation, Bitmap *upright);

/* Each turns that part of the file's artwork. */
bool exif_turn_picture(ArtFile *file, Orientation orientation);
void exif_turn_resolution(ArtFile *file, Orientation orientation);

/* Notes any turn, for the formats in which many programs ignore Exif. */
void exif_note_turn(ArtFile *file, Orientation orientation);
