/* What the files of the Aseprite reader share. Opening a sprite only indexes it; a frame's pixels
 * are unpacked when that frame is read. The format is in Aseprite's docs/ase-file-specs.md. */
#pragma once

#include "image/formats/format.h"

#include <assert.h>

/* Bytes of the file that are yet to be read. Reading past the end gives zeros and sets `ran_out`,
 * so a run of fields needs only one check. */
typedef struct {
  const uint8_t *bytes;
  size_t size;
  bool ran_out;
} AseCursor;

/* The next bytes, or as many as there are. */
static inline AseCursor ase_take(AseCursor *cursor, size_t size) {
  if (size > cursor->size)
    cursor->ran_out = true;
  AseCursor taken = {cursor->bytes, MIN(size, cursor->size), cursor->ran_out};
  cursor->bytes += taken.size;
  cursor->size -= taken.size;
  return taken;
}

/* Unsigned and little-endian. */
static inline uint32_t ase_number(AseCursor *cursor, size_t size) {
  assert(size <= sizeof(uint32_t));
  AseCursor taken = ase_take(cursor, size);
  uint32_t value = 0;
  for (size_t i = 0; i < taken.size; i++)
    value |= (uint32_t)taken.bytes[i] << 8 * i;
  return value;
}

static inline uint8_t ase_byte(AseCursor *cursor) {
  return (uint8_t)ase_number(cursor, 1);
}

static inline uint16_t ase_word(AseCursor *cursor) {
  return (uint16_t)ase_number(cursor, 2);
}

static inline int16_t ase_short(AseCursor *cursor) {
  return (int16_t)ase_number(cursor, 2);
}

static inline uint32_t ase_dword(AseCursor *cursor) {
  return ase_number(cursor, 4);
}

static inline AseCursor ase_string(AseCursor *cursor) {
  size_t size = ase_word(cursor);
  return ase_take(cursor, size);
}

typedef enum {
  ASE_OLD_PALETTE_CHUNK = 0x0004,
  ASE_SIX_BIT_PALETTE_CHUNK = 0x0011,
  ASE_LAYER_CHUNK = 0x2004,
  ASE_CEL_CHUNK = 0x2005,
  ASE_PROFILE_CHUNK = 0x2007,
  ASE_TAGS_CHUNK = 0x2018,
  ASE_PALETTE_CHUNK = 0x2019,
  ASE_TILESET_CHUNK = 0x2023,
} AseChunkType;

typedef struct {
  int type;
  int frame;
  AseCursor data;
} AseChunk;

/* Each is the number of bytes in a pixel. */
typedef enum { ASE_INDEXED = 1, ASE_GREY = 2, ASE_RGBA = 4 } AseColourMode;

/* As numbered in the file. */
typedef enum { ASE_IMAGE_LAYER, ASE_GROUP_LAYER, ASE_TILEMAP_LAYER } AseLayerType;
typedef enum { ASE_RAW_CEL, ASE_LINKED_CEL, ASE_COMPRESSED_CEL, ASE_TILEMAP_CEL } AseCelType;

typedef struct {
  uint32_t id;
  uint32_t tile_count;
  int tile_width, tile_height;
  bool is_external;
  bool has_empty_zero; /* else the empty tile has a number that is out of range */
  AseCursor packed;
  uint8_t *pixels; /* one tile under another, in the colour mode; NULL until a frame needs them */
} AseTileset;

typedef struct {
  Layer listed; /* as the artwork lists it, but for what a cel decides; it has no pixels */
  int type;
  uint8_t opacity;
  bool is_background;
  bool has_pixels; /* that we can show */
  bool is_shown;   /* neither it nor a group around it is hidden */
  uint32_t tileset_id;
  AseTileset *tileset; /* of a tilemap */
} AseLayer;

/* How the numbers of a tilemap are laid out. */
typedef struct {
  size_t size; /* in bytes */
  uint32_t index_mask, x_flip, y_flip, diagonal_flip;
} AseTileBits;

typedef struct {
  int type;          /* no link is left once the sprite is open */
  int width, height; /* in tiles for a tilemap */
  AseTileBits tile_bits;
  AseCursor data;
} AseImage;

/* What one layer holds in one frame. */
typedef struct {
  int frame, layer;
  int left, top;
  int z_index; /* how many layers it moves toward the front */
  uint8_t opacity;
  int linked_frame;
  AseImage image;
} AseCel;

enum { ASE_PALETTE_SIZE = 256 }; /* a file may list more, but no pixel can name them */

typedef struct {
  AseColourMode mode;
  bool has_layer_opacity;
  bool isolates_groups; /* else a group's blend mode and opacity mean nothing */
  uint8_t transparent_index;

  ARRAY(AseLayer) layers; /* in the order of the file, which is that of an artwork */
  ARRAY(AseCel) cels;     /* by frame, then by layer, once the sprite is open */
  ARRAY(AseTileset) tilesets;

  ARRAY(AseChunk) palette_changes;
  size_t changes_made; /* to `palette` */
  Rgba palette[ASE_PALETTE_SIZE];

  bool has_drawn; /* so the picture may not be blank */
} Sprite;

/* The product of two fractions of 255, rounded as Aseprite does. The first may be negative. */
static inline int ase_multiply(int a, int b) {
  int product = a * b + 128;
  return (product + (product >> 8)) >> 8;
}

/* aseprite_chunks.c: notes what one chunk says. */
bool ase_read_chunk(ArtFile *file, AseChunk chunk);

/* aseprite_palette.c: checks a chunk and keeps it for later; brings the palette up to a frame. */
bool ase_note_palette(ArtFile *file, AseChunk chunk);
void ase_advance_palette(Sprite *sprite, int frame);

/* aseprite_index.c: after the last chunk, joins layers, tilesets and cels, and checks the limits.
 * Then a cel can be found, or is NULL. */
bool ase_finish_index(ArtFile *file);
const AseCel *ase_find_cel(const Sprite *sprite, int frame, int layer);

/* The part of the canvas that a cel covers. */
Rectangle ase_cel_place(const ArtFile *file, const AseCel *cel);

/* The bytes that these unpack to. */
uint64_t ase_image_size(const Sprite *sprite, const AseImage *image);
uint64_t ase_tileset_size(const Sprite *sprite, const AseTileset *tileset);

/* Whether the layer is an indexed background, which is a colour even where it has no cel. */
static inline bool ase_fills_canvas(const Sprite *sprite, const AseLayer *layer) {
  return layer->is_background && sprite->mode == ASE_INDEXED;
}

/* aseprite_pixels.c: gives a layer of the artwork the pixels of a cel, which may be NULL. */
bool ase_paint_layer(ArtFile *file, const AseLayer *source, const AseCel *cel, Layer *layer);

/* aseprite_frame.c: gives the artwork the layers of a frame, from back to front. */
bool ase_list_layers(ArtFile *file, int frame);

/* aseprite_blend.c: lays the artwork's layers on its picture. */
bool ase_merge_layers(ArtFile *file);
