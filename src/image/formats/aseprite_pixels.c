/* Unpacks an Aseprite cel, of pixels or of tiles, into a layer's RGBA. */
#include "image/formats/aseprite.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#define ZLIB_CONST
#include <zlib.h>

/* One cel, while it is painted. */
typedef struct {
  const Sprite *sprite;
  const AseLayer *source;
  const AseCel *cel;
  const uint8_t *items; /* its pixels or tile numbers, unpacked */
} Painter;

/* Z_OK if the stream is sound and fills the block exactly. */
static int inflate_exactly(AseCursor packed, uint8_t *block, size_t size) {
  z_stream stream = {.next_in = packed.bytes, .avail_in = (uInt)packed.size};
  int status = inflateInit(&stream);
  if (status != Z_OK)
    return status;

  stream.next_out = block;
  while (status == Z_OK) {
    stream.avail_out = (uInt)MIN(size - stream.total_out, UINT_MAX);
    status = inflate(&stream, Z_NO_FLUSH);
  }
  /* Aseprite accepts a stream that stops without its checksum, and some programs write one. */
  bool has_ended = status == Z_STREAM_END || (status == Z_BUF_ERROR && !stream.avail_in);
  bool is_whole = has_ended && stream.total_out == size;
  inflateEnd(&stream);

  if (is_whole)
    return Z_OK;
  return status == Z_MEM_ERROR ? Z_MEM_ERROR : Z_DATA_ERROR;
}

/* For the caller to free; NULL on failure. `what` is "cel" or "tileset". */
static uint8_t *unpack(ArtFile *file, const Painter *painter, const char *what, AseCursor packed,
                       size_t size) {
  uint8_t *block = malloc(MAX(size, 1));
  int status = block ? inflate_exactly(packed, block, size) : Z_MEM_ERROR;
  if (status == Z_OK)
    return block;

  free(block);
  if (status == Z_MEM_ERROR)
    fail_memory(file->error);
  else
    art_damaged(file, "in frame %d, the %s of the layer \"%s\" cannot be unpacked",
                painter->cel->frame + 1, what, painter->source->listed.name);
  return NULL;
}

static Rgba colour_at(const Painter *painter, const uint8_t *pixels, size_t index) {
  const Sprite *sprite = painter->sprite;
  const uint8_t *pixel = pixels + index * sprite->mode;
  if (sprite->mode == ASE_RGBA)
    return (Rgba){pixel[0], pixel[1], pixel[2], pixel[3]};
  if (sprite->mode == ASE_GREY)
    return (Rgba){pixel[0], pixel[0], pixel[0], pixel[1]};
  if (*pixel == sprite->transparent_index && !painter->source->is_background)
    return (Rgba){0};
  return sprite->palette[*pixel];
}

/* Leaves the colour as it is where there is no tile. x and y are within the cel. */
static void read_tilemap(const Painter *painter, int x, int y, Rgba *colour) {
  const AseTileset *tileset = painter->source->tileset;
  const AseImage *image = &painter->cel->image;
  const AseTileBits *bits = &image->tile_bits;
  int width = tileset->tile_width;
  int height = tileset->tile_height;

  size_t cell = (size_t)(y / height) * (size_t)image->width + (size_t)(x / width);
  AseCursor cursor = {painter->items + cell * bits->size, bits->size};
  uint32_t number = ase_number(&cursor, bits->size);
  size_t tile = (number & bits->index_mask) >> __builtin_ctz(bits->index_mask);
  if (tile >= tileset->tile_count || (tile == 0 && tileset->has_empty_zero))
    return;

  /* A quarter turn is a diagonal flip with one of the others. */
  int across = number & bits->x_flip ? width - 1 - x % width : x % width;
  int down = number & bits->y_flip ? height - 1 - y % height : y % height;
  int column = number & bits->diagonal_flip ? down : across;
  int row = number & bits->diagonal_flip ? across : down;
  /* A tile that is not square does not fill its cell once it is turned. */
  if (column >= width || row >= height)
    return;
  size_t index = (tile * (size_t)height + (size_t)row) * (size_t)width + (size_t)column;
  *colour = colour_at(painter, tileset->pixels, index);
}

static void paint(const Painter *painter, Rectangle place, Layer *layer) {
  const AseCel *cel = painter->cel;
  Rectangle stored = {cel->left, cel->top, cel->image.width, cel->image.height};
  Rgba *pixels = layer->pixels.pixels;
  for (int y = place.top; y < place.top + place.height; y++) {
    for (int x = place.left; x < place.left + place.width; x++) {
      Rgba *colour = &pixels[rectangle_index(layer->place, x, y)];
      if (cel->image.type == ASE_TILEMAP_CEL)
        read_tilemap(painter, x - cel->left, y - cel->top, colour);
      else
        *colour = colour_at(painter, painter->items, rectangle_index(stored, x, y));
    }
  }
}

static bool paint_cel(ArtFile *file, Painter *painter, Rectangle place, Layer *layer) {
  const AseImage *image = &painter->cel->image;
  if (image->type == ASE_RAW_CEL) {
    painter->items = image->data.bytes;
    paint(painter, place, layer);
    return true;
  }

  AseTileset *tileset = painter->source->tileset;
  if (image->type == ASE_TILEMAP_CEL && !tileset->pixels) {
    size_t size = ase_tileset_size(painter->sprite, tileset);
    tileset->pixels = unpack(file, painter, "tileset", tileset->packed, size);
    if (!tileset->pixels)
      return false;
  }

  uint8_t *items =
      unpack(file, painter, "cel", image->data, ase_image_size(painter->sprite, image));
  if (!items)
    return false;
  painter->items = items;
  paint(painter, place, layer);
  free(items);
  return true;
}

bool ase_paint_layer(ArtFile *file, const AseLayer *source, const AseCel *cel, Layer *layer) {
  const Sprite *sprite = file->state;
  if (cel && cel->image.type > ASE_TILEMAP_CEL) {
    snprintf(layer->unapplied, sizeof layer->unapplied, "a cel of the unknown type %d",
             cel->image.type);
    return true;
  }

  Rectangle place = cel ? ase_cel_place(file, cel) : (Rectangle){0};
  bool fills_canvas = ase_fills_canvas(sprite, source);
  if (!art_make_pixels(file, layer, fills_canvas ? art_canvas(file) : place, 8))
    return false;
  Rgba *pixels = layer->pixels.pixels;
  for (size_t i = 0; fills_canvas && i < bitmap_area(&layer->pixels); i++)
    pixels[i] = sprite->palette[sprite->transparent_index];

  Painter painter = {sprite, source, cel};
  if (cel && !rectangle_is_empty(place) && !paint_cel(file, &painter, place, layer))
    return false;
  return art_keep_layer(file, layer);
}
