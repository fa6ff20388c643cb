/* The palette of an indexed Aseprite file. Each chunk changes it from its own frame on. */
#include "image/formats/aseprite.h"

/* Runs of opaque colours, with gaps between. False if the chunk is too short. */
static bool apply_old_chunk(AseChunk chunk, Rgba *palette) {
  AseCursor *data = &chunk.data;
  int runs = ase_word(data);
  size_t index = 0;
  for (int run = 0; run < runs && !data->ran_out; run++) {
    index += ase_byte(data);
    size_t count = ase_byte(data);
    size_t end = index + (count ? count : ASE_PALETTE_SIZE);

    for (; index < end; index++) {
      uint8_t rgb[3];
      for (int c = 0; c < 3; c++) {
        rgb[c] = ase_byte(data);
        if (chunk.type == ASE_SIX_BIT_PALETTE_CHUNK)
          rgb[c] = (uint8_t)(rgb[c] << 2 | rgb[c] >> 4);
      }
      if (index < ASE_PALETTE_SIZE)
        palette[index] = (Rgba){rgb[0], rgb[1], rgb[2], 255};
    }
  }
  return !data->ran_out;
}

/* A new size, and one run of colours with alpha. False if the chunk is too short. */
static bool apply_new_chunk(AseChunk chunk, Rgba *palette) {
  enum { HAS_NAME = 1 };
  AseCursor *data = &chunk.data;
  uint32_t size = ase_dword(data);
  uint32_t first = ase_dword(data);
  uint32_t last = ase_dword(data);
  ase_take(data, 8);

  for (uint64_t index = first; index <= last && !data->ran_out; index++) {
    int flags = ase_word(data);
    Rgba colour;
    colour.r = ase_byte(data);
    colour.g = ase_byte(data);
    colour.b = ase_byte(data);
    colour.a = ase_byte(data);
    if (flags & HAS_NAME)
      ase_string(data);
    if (index < ASE_PALETTE_SIZE)
      palette[index] = colour;
  }

  /* Aseprite shows nothing for an index past the end. A size of 0 leaves the size as it was. */
  for (uint32_t index = size; size && index < ASE_PALETTE_SIZE; index++)
    palette[index] = (Rgba){0};
  return !data->ran_out;
}

static bool apply_chunk(AseChunk chunk, Rgba *palette) {
  if (chunk.type == ASE_PALETTE_CHUNK)
    return apply_new_chunk(chunk, palette);
  return apply_old_chunk(chunk, palette);
}

bool ase_note_palette(ArtFile *file, AseChunk chunk) {
  Sprite *sprite = file->state;
  if (sprite->mode != ASE_INDEXED)
    return true;

  /* After a new chunk, the old ones are only copies for old programs, and lack the alpha. */
  size_t count = sprite->palette_changes.count;
  bool has_new = count && sprite->palette_changes.items[count - 1].type == ASE_PALETTE_CHUNK;
  if (has_new && chunk.type != ASE_PALETTE_CHUNK)
    return true;

  Rgba trial[ASE_PALETTE_SIZE];
  if (!apply_chunk(chunk, trial))
    return art_damaged(file, "the palette in frame %d is incomplete", chunk.frame + 1);
  if (!array_push(&sprite->palette_changes, chunk))
    return fail_memory(file->error);
  return true;
}

void ase_advance_palette(Sprite *sprite, int frame) {
  for (; sprite->changes_made < sprite->palette_changes.count; sprite->changes_made++) {
    AseChunk change = sprite->palette_changes.items[sprite->changes_made];
    if (change.frame > frame)
      break;
    apply_chunk(change, sprite->palette);
  }
}
