/* Reads Exif's first directory, which is laid out as in TIFF 6.0, and turns pictures by it. */
#include "image/formats/exif.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum {
  NAME_BYTES = 6,
  HEADER_BYTES = 8,
  ENTRY_BYTES = 12, /* a tag, a type, a count, and the value or its offset */
  TILE_SIDE = 64,   /* pixels turned together, so that a quarter turn stays in the cache */
};

enum { TAG_ORIENTATION = 274, TAG_X_RESOLUTION = 282, TAG_Y_RESOLUTION = 283, TAG_UNIT = 296 };
enum { TYPE_SHORT = 3, TYPE_LONG = 4, TYPE_RATIONAL = 5 };
enum { UNIT_INCH = 2, UNIT_CENTIMETRE = 3 };

typedef struct {
  const uint8_t *bytes;
  size_t size;
  bool is_big_endian;
} Tiff;

static bool holds(const Tiff *tiff, uint64_t at, size_t size) {
  return at + size <= tiff->size;
}

static uint32_t number_at(const Tiff *tiff, size_t at, size_t size) {
  assert(holds(tiff, at, size));
  uint32_t value = 0;
  for (size_t i = 0; i < size; i++)
    value = value << 8 | tiff->bytes[at + (tiff->is_big_endian ? i : size - 1 - i)];
  return value;
}

/* 0 unless the entry has one sound number. Programs differ in the type that they give a tag. */
static double value_of(const Tiff *tiff, size_t entry) {
  uint32_t type = number_at(tiff, entry + 2, 2);
  if (number_at(tiff, entry + 4, 4) != 1)
    return 0;
  if (type == TYPE_SHORT)
    return number_at(tiff, entry + 8, 2);

  uint32_t field = number_at(tiff, entry + 8, 4);
  if (type == TYPE_LONG)
    return field;
  if (type != TYPE_RATIONAL || !holds(tiff, field, 8))
    return 0;

  double denominator = number_at(tiff, (size_t)field + 4, 4);
  return denominator > 0 ? number_at(tiff, field, 4) / denominator : 0;
}

/* The value of a tag in the first directory. The second is the thumbnail's. */
static double look_up(const Tiff *tiff, uint32_t tag, double if_absent) {
  size_t directory = number_at(tiff, 4, 4);
  if (!holds(tiff, directory, 2))
    return if_absent;

  size_t count = number_at(tiff, directory, 2);
  for (size_t i = 0; i < count; i++) {
    size_t entry = directory + 2 + i * ENTRY_BYTES;
    if (!holds(tiff, entry, ENTRY_BYTES))
      break;
    if (number_at(tiff, entry, 2) == tag)
      return value_of(tiff, entry);
  }
  return if_absent;
}

static Resolution read_resolution(const Tiff *tiff) {
  static const double centimetres_in_an_inch = 2.54;
  double across = look_up(tiff, TAG_X_RESOLUTION, 0);
  double down = look_up(tiff, TAG_Y_RESOLUTION, across);
  double unit = look_up(tiff, TAG_UNIT, UNIT_INCH);
  if (unit == UNIT_INCH)
    return resolution_per_inch(across, down);
  if (unit == UNIT_CENTIMETRE)
    return resolution_per_inch(across * centimetres_in_an_inch, down * centimetres_in_an_inch);
  return (Resolution){0};
}

/* The sixth byte is padding, which some cameras do not clear. */
bool exif_is_named(const uint8_t *bytes, size_t size) {
  return size >= NAME_BYTES && !memcmp(bytes, "Exif", sizeof "Exif");
}

Exif exif_read(const uint8_t *bytes, size_t size) {
  if (exif_is_named(bytes, size)) {
    bytes += NAME_BYTES;
    size -= NAME_BYTES;
  }
  if (size < HEADER_BYTES)
    return (Exif){0};
  Tiff tiff = {bytes, size, .is_big_endian = !memcmp(bytes, "MM\0*", 4)};
  if (!tiff.is_big_endian && memcmp(bytes, "II*\0", 4) != 0)
    return (Exif){0};

  Exif exif = {.resolution = read_resolution(&tiff)};
  double orientation = look_up(&tiff, TAG_ORIENTATION, 1) - 1;
  if (orientation >= ORIENTATION_UPRIGHT && orientation <= ORIENTATION_ANTICLOCKWISE)
    exif.orientation = (Orientation)orientation;
  return exif;
}

/* Which of the stored picture's axes are walked backwards. */
static const struct {
  bool from_right, from_bottom;
  const char *words;
} turns[] = {
    [ORIENTATION_UPRIGHT] = {false, false, NULL},
    [ORIENTATION_MIRROR] = {true, false, "mirrored from left to right"},
    [ORIENTATION_HALF_TURN] = {true, true, "turned upside down"},
    [ORIENTATION_FLIP] = {false, true, "mirrored from top to bottom"},
    [ORIENTATION_TRANSPOSE] = {false, false, "turned a quarter clockwise and mirrored"},
    [ORIENTATION_CLOCKWISE] = {false, true, "turned a quarter clockwise"},
    [ORIENTATION_TRANSVERSE] = {true, true, "turned a quarter anticlockwise and mirrored"},
    [ORIENTATION_ANTICLOCKWISE] = {true, false, "turned a quarter anticlockwise"},
};

/* The stored pixel that shows at this place. */
static const void *source_of(const Bitmap *stored, Orientation orientation, int x, int y) {
  int column = orientation_swaps_sides(orientation) ? y : x;
  int row = orientation_swaps_sides(orientation) ? x : y;
  if (turns[orientation].from_right)
    column = stored->width - 1 - column;
  if (turns[orientation].from_bottom)
    row = stored->height - 1 - row;
  return bitmap_address(stored, column, row);
}

static void copy_tile(const Bitmap *stored, Orientation orientation, Bitmap *upright, int left,
                      int top) {
  size_t pixel_size = rgba_size(stored->depth);
  for (int y = top; y < MIN(top + TILE_SIDE, upright->height); y++) {
    for (int x = left; x < MIN(left + TILE_SIDE, upright->width); x++)
      memcpy(bitmap_address(upright, x, y), source_of(stored, orientation, x, y), pixel_size);
  }
}

void exif_copy_upright(const Bitmap *stored, Orientation orientation, Bitmap *upright) {
  assert(upright->depth == stored->depth && bitmap_area(upright) == bitmap_area(stored));
  assert(upright->width == (orientation_swaps_sides(orientation) ? stored->height : stored->width));
  if (orientation == ORIENTATION_UPRIGHT) {
    memcpy(upright->pixels, stored->pixels, bitmap_area(stored) * rgba_size(stored->depth));
    return;
  }

  for (int top = 0; top < upright->height; top += TILE_SIDE) {
    for (int left = 0; left < upright->width; left += TILE_SIDE)
      copy_tile(stored, orientation, upright, left, top);
  }
}

bool exif_turn_picture(ArtFile *file, Orientation orientation) {
  if (orientation == ORIENTATION_UPRIGHT)
    return true;

  Bitmap *picture = &file->artwork->picture;
  Bitmap upright = *picture;
  if (orientation_swaps_sides(orientation)) {
    upright.width = picture->height;
    upright.height = picture->width;
  }
  upright.pixels = malloc(bitmap_area(picture) * rgba_size(picture->depth));
  if (!upright.pixels)
    return fail_memory(file->error);

  exif_copy_upright(picture, orientation, &upright);
  free(picture->pixels);
  *picture = upright;
  return true;
}

void exif_turn_resolution(ArtFile *file, Orientation orientation) {
  Resolution stored = file->artwork->resolution;
  if (orientation_swaps_sides(orientation))
    file->artwork->resolution = (Resolution){stored.down, stored.across, stored.is_ratio};
}

void exif_note_turn(ArtFile *file, Orientation orientation) {
  if (orientation != ORIENTATION_UPRIGHT)
    art_remark(file, MESSAGE_NOTE, "it is %s, as its Exif orientation says",
               turns[orientation].words);
}
