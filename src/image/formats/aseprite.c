/* Aseprite and LibreSprite files: the header, and the walk through frames and their chunks. */
#include "image/formats/aseprite.h"

#include <stdlib.h>
#include <string.h>

enum {
  FILE_MAGIC = 0xa5e0,
  FRAME_MAGIC = 0xf1fa,
  HEADER_SIZE = 128,
  FRAME_HEADER_SIZE = 16,
  CHUNK_HEADER_SIZE = 6,
};

/* The header's flags. */
enum { HAS_LAYER_OPACITY = 1, ISOLATES_GROUPS = 2 };

typedef struct {
  int frame_count;
  int milliseconds; /* of a frame that does not give its own */
} Timing;

typedef struct {
  uint32_t chunk_count;
  int milliseconds;
  AseCursor chunks;
} Frame;

static bool matches(const uint8_t *head, size_t size) {
  AseCursor cursor = {head, size};
  ase_take(&cursor, 4); /* the file's size */
  return ase_word(&cursor) == FILE_MAGIC;
}

static bool read_header(ArtFile *file, AseCursor header, Timing *timing) {
  if (header.ran_out)
    return art_cut_short(file, "its header");

  Sprite *sprite = file->state;
  ase_take(&header, 6); /* the file's size, which Aseprite too ignores, and the magic number */
  timing->frame_count = ase_word(&header);
  int width = ase_word(&header);
  int height = ase_word(&header);
  int bits = ase_word(&header);
  uint32_t flags = ase_dword(&header);
  timing->milliseconds = ase_word(&header);
  ase_take(&header, 8);
  sprite->transparent_index = ase_byte(&header);
  ase_take(&header, 5);
  uint8_t pixel_width = ase_byte(&header);
  uint8_t pixel_height = ase_byte(&header);

  if (bits != 8 * ASE_INDEXED && bits != 8 * ASE_GREY && bits != 8 * ASE_RGBA)
    return art_damaged(file, "its header gives %d bits a pixel", bits);
  if (!timing->frame_count)
    return art_damaged(file, "its header gives no frames");

  sprite->mode = (AseColourMode)(bits / 8);
  sprite->has_layer_opacity = flags & HAS_LAYER_OPACITY;
  sprite->isolates_groups = flags & ISOLATES_GROUPS;
  /* The wider a pixel, the fewer go across. */
  if (pixel_width && pixel_height && pixel_width != pixel_height)
    file->artwork->resolution = (Resolution){pixel_height, pixel_width, .is_ratio = true};
  return art_set_canvas(file, width, height, 8);
}

static bool take_frame(ArtFile *file, AseCursor *rest, int index, Frame *frame) {
  uint32_t size = ase_dword(rest);
  int magic = ase_word(rest);
  uint32_t old_count = ase_word(rest);
  frame->milliseconds = ase_word(rest);
  ase_take(rest, 2);
  uint32_t new_count = ase_dword(rest);
  if (rest->ran_out)
    return art_cut_short(file, "frame %d", index + 1);
  if (magic != FRAME_MAGIC || size < FRAME_HEADER_SIZE)
    return art_damaged(file, "frame %d has no valid header", index + 1);

  frame->chunk_count = old_count;
  if (new_count && (old_count == UINT16_MAX || old_count == 0))
    frame->chunk_count = new_count;
  frame->chunks = ase_take(rest, size - FRAME_HEADER_SIZE);
  if (rest->ran_out)
    return art_cut_short(file, "frame %d", index + 1);
  return true;
}

static bool add_frames(ArtFile *file, AseCursor rest, Timing timing) {
  for (int i = 0; i < timing.frame_count; i++) {
    Frame frame = {0};
    if (!take_frame(file, &rest, i, &frame))
      return false;
    int milliseconds = frame.milliseconds ? frame.milliseconds : timing.milliseconds;
    if (timing.frame_count > 1 && !art_add_frame(file, milliseconds))
      return false;
  }
  return true;
}

static bool read_chunks(ArtFile *file, int index, Frame frame) {
  for (uint32_t i = 0; i < frame.chunk_count; i++) {
    uint32_t size = ase_dword(&frame.chunks);
    int type = ase_word(&frame.chunks);
    if (size < CHUNK_HEADER_SIZE || size - CHUNK_HEADER_SIZE > frame.chunks.size ||
        frame.chunks.ran_out)
      return art_damaged(file, "chunk %u does not fit in frame %d", i + 1, index + 1);

    AseChunk chunk = {type, index, ase_take(&frame.chunks, size - CHUNK_HEADER_SIZE)};
    if (!ase_read_chunk(file, chunk))
      return false;
  }
  return true;
}

static bool open_sprite(ArtFile *file) {
  file->state = calloc(1, sizeof(Sprite));
  if (!file->state)
    return fail_memory(file->error);

  AseCursor rest = {file->bytes, file->size};
  Timing timing = {0};
  if (!read_header(file, ase_take(&rest, HEADER_SIZE), &timing))
    return false;
  /* All frames come first, since the tags in the first one speak of the others. */
  if (!add_frames(file, rest, timing))
    return false;

  for (int i = 0; i < timing.frame_count; i++) {
    Frame frame = {0};
    if (!take_frame(file, &rest, i, &frame))
      return false;
    if (!read_chunks(file, i, frame))
      return false;
  }
  return ase_finish_index(file);
}

static bool read_frame(ArtFile *file, int frame) {
  Sprite *sprite = file->state;
  Bitmap *picture = &file->artwork->picture;
  if (sprite->has_drawn)
    memset(picture->pixels, 0, bitmap_area(picture) * sizeof(Rgba));
  sprite->has_drawn = true;

  /* The list is made anew, because each frame may order the layers differently. */
  art_drop_layers(file);
  ase_advance_palette(sprite, frame);
  if (!ase_list_layers(file, frame))
    return false;

  art_warn_of_unapplied(file);
  if (!ase_merge_layers(file))
    return false;
  if (!file->request->wants_layers)
    art_drop_layers(file);
  return true;
}

static void close_sprite(ArtFile *file) {
  Sprite *sprite = file->state;
  if (!sprite)
    return;

  ARRAY_EACH (layer, &sprite->layers)
    free(layer->listed.name);
  ARRAY_EACH (tileset, &sprite->tilesets)
    free(tileset->pixels);
  free(sprite->layers.items);
  free(sprite->cels.items);
  free(sprite->tilesets.items);
  free(sprite->palette_changes.items);
  free(sprite);
}

const ArtFormat aseprite_format = {"Aseprite",  "an Aseprite sprite", matches,
                                   open_sprite, read_frame,           close_sprite};
