/* Reads the fields of an Aseprite file's chunks into the sprite. No pixels are unpacked here. */
#include "image/formats/aseprite.h"

#include "base/limits.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LAYER_IS_VISIBLE = 1, LAYER_IS_BACKGROUND = 8, LAYER_IS_REFERENCE = 64 };
enum { TILESET_IS_LINKED = 1, TILESET_HAS_PIXELS = 2, TILESET_HAS_EMPTY_ZERO = 4 };
enum { PROFILE_TYPE_ICC = 2, PROFILE_HAS_GAMMA = 1 };

/* `what` is as in "a layer". */
static bool refuse_short_chunk(ArtFile *file, const AseChunk *chunk, const char *what) {
  return art_damaged(file, "%s in frame %d is incomplete", what, chunk->frame + 1);
}

static void set_blend(const Sprite *sprite, size_t number, Layer *layer) {
  static const BlendMode modes[] = {
      BLEND_NORMAL,     BLEND_MULTIPLY,     BLEND_SCREEN,      BLEND_OVERLAY,    BLEND_DARKEN,
      BLEND_LIGHTEN,    BLEND_COLOUR_DODGE, BLEND_COLOUR_BURN, BLEND_HARD_LIGHT, BLEND_SOFT_LIGHT,
      BLEND_DIFFERENCE, BLEND_EXCLUSION,    BLEND_HUE,         BLEND_SATURATION, BLEND_COLOUR,
      BLEND_LUMINOSITY, BLEND_ADD,          BLEND_SUBTRACT,    BLEND_DIVIDE,
  };
  if (number >= COUNT_OF(modes)) {
    snprintf(layer->unapplied, sizeof layer->unapplied, "the unknown blend mode %zu", number);
    return;
  }

  /* Aseprite exports a grey sprite as if these four were normal. */
  BlendMode mode = modes[number];
  bool needs_colour = mode >= BLEND_HUE && mode <= BLEND_LUMINOSITY;
  layer->blend = needs_colour && sprite->mode == ASE_GREY ? BLEND_NORMAL : mode;
}

static bool read_layer(ArtFile *file, AseChunk chunk) {
  Sprite *sprite = file->state;
  AseCursor *data = &chunk.data;
  AseLayer layer = {.opacity = 255};
  int flags = ase_word(data);
  layer.type = ase_word(data);
  int nesting = ase_word(data);
  ase_take(data, 4);
  size_t blend = ase_word(data);
  uint8_t opacity = ase_byte(data);
  ase_take(data, 3);
  AseCursor name = ase_string(data);
  if (layer.type == ASE_TILEMAP_LAYER)
    layer.tileset_id = ase_dword(data);
  if (data->ran_out)
    return refuse_short_chunk(file, &chunk, "a layer");

  /* The artwork checks the name, the nesting and the limits. Each frame lists its layers anew. */
  Layer *listed = art_add_layer(file, (const char *)name.bytes, name.size, nesting);
  if (!listed)
    return false;
  listed->is_group = layer.type == ASE_GROUP_LAYER;
  /* A reference layer is only there to be traced, and is never exported. */
  bool is_reference = flags & LAYER_IS_REFERENCE;
  listed->is_hidden = is_reference || !(flags & LAYER_IS_VISIBLE);
  layer.has_pixels =
      !is_reference && (layer.type == ASE_IMAGE_LAYER || layer.type == ASE_TILEMAP_LAYER);
  layer.is_background = layer.has_pixels && (flags & LAYER_IS_BACKGROUND);

  if (listed->is_group && !sprite->isolates_groups) {
    listed->blend = BLEND_PASS_THROUGH;
  } else if (!layer.is_background) {
    set_blend(sprite, blend, listed);
    if (sprite->has_layer_opacity)
      layer.opacity = opacity;
  }
  if (layer.type > ASE_TILEMAP_LAYER)
    snprintf(listed->unapplied, sizeof listed->unapplied, "a layer of the unknown type %d",
             layer.type);

  layer.listed = *listed;
  layer.listed.name = strdup(listed->name);
  if (layer.listed.name && array_push(&sprite->layers, layer))
    return true;
  free(layer.listed.name);
  return fail_memory(file->error);
}

static bool read_cel(ArtFile *file, AseChunk chunk) {
  Sprite *sprite = file->state;
  AseCursor *data = &chunk.data;
  AseCel cel = {.frame = chunk.frame};
  AseImage *image = &cel.image;
  cel.layer = ase_word(data);
  cel.left = ase_short(data);
  cel.top = ase_short(data);
  cel.opacity = ase_byte(data);
  image->type = ase_word(data);
  cel.z_index = ase_short(data);
  ase_take(data, 5);

  if (image->type == ASE_LINKED_CEL) {
    cel.linked_frame = ase_word(data);
  } else if (image->type <= ASE_TILEMAP_CEL) {
    image->width = ase_word(data);
    image->height = ase_word(data);
  }
  if (image->type == ASE_TILEMAP_CEL) {
    int bits = ase_word(data);
    image->tile_bits.size = bits == 8 || bits == 16 || bits == 32 ? (size_t)bits / 8 : 0;
    image->tile_bits.index_mask = ase_dword(data);
    image->tile_bits.x_flip = ase_dword(data);
    image->tile_bits.y_flip = ase_dword(data);
    image->tile_bits.diagonal_flip = ase_dword(data);
    ase_take(data, 10);
  }
  if (data->ran_out)
    return refuse_short_chunk(file, &chunk, "a cel");
  image->data = *data;

  if ((size_t)cel.layer >= sprite->layers.count)
    return art_damaged(file, "a cel in frame %d is of layer %d, which does not exist",
                       cel.frame + 1, cel.layer + 1);
  if (sprite->layers.items[cel.layer].has_pixels && !array_push(&sprite->cels, cel))
    return fail_memory(file->error);
  return true;
}

static bool read_tileset(ArtFile *file, AseChunk chunk) {
  Sprite *sprite = file->state;
  AseCursor *data = &chunk.data;
  AseTileset tileset = {0};
  tileset.id = ase_dword(data);
  uint32_t flags = ase_dword(data);
  tileset.tile_count = ase_dword(data);
  tileset.tile_width = ase_word(data);
  tileset.tile_height = ase_word(data);
  ase_take(data, 16);
  ase_string(data);
  if (flags & TILESET_IS_LINKED)
    ase_take(data, 8);
  if (flags & TILESET_HAS_PIXELS) {
    size_t size = ase_dword(data);
    tileset.packed = ase_take(data, size);
  }
  if (data->ran_out)
    return refuse_short_chunk(file, &chunk, "a tileset");

  tileset.is_external = !(flags & TILESET_HAS_PIXELS);
  tileset.has_empty_zero = flags & TILESET_HAS_EMPTY_ZERO;
  if (sprite->tilesets.count == LIMIT_ART_LAYERS)
    return fail(file->error, file->path, "it has more tilesets than the limit of %d",
                LIMIT_ART_LAYERS);
  if (!array_push(&sprite->tilesets, tileset))
    return fail_memory(file->error);
  return true;
}

static bool read_tags(ArtFile *file, AseChunk chunk) {
  static const PlayOrder orders[] = {PLAY_FORWARD, PLAY_BACKWARD, PLAY_THERE_AND_BACK,
                                     PLAY_BACK_AND_THERE};
  AseCursor *data = &chunk.data;
  int count = ase_word(data);
  ase_take(data, 8);

  int dropped = 0;
  for (int i = 0; i < count; i++) {
    FrameTag tag = {0};
    tag.first = ase_word(data);
    tag.last = ase_word(data);
    size_t direction = ase_byte(data);
    ase_take(data, 12); /* how often it repeats, and its colour */
    AseCursor name = ase_string(data);
    if (data->ran_out)
      return refuse_short_chunk(file, &chunk, "a tag");

    /* A tag can outlast frames that were deleted, which harms no picture. */
    tag.last = MIN(tag.last, file->artwork->frame_count - 1);
    tag.order = direction < COUNT_OF(orders) ? orders[direction] : PLAY_FORWARD;
    if (tag.first > tag.last)
      dropped++;
    else if (!art_add_tag(file, (const char *)name.bytes, name.size, tag))
      return false;
  }

  if (dropped)
    art_remark(file, MESSAGE_WARNING, "ignoring %d tag%s with no frames", dropped,
               plural((size_t)dropped));
  return true;
}

/* The gamma is the power that decodes, so 1 is linear. */
static void take_gamma(ArtFile *file, double gamma) {
  static const double of_srgb = 2.2;
  static const double tolerance = 0.05;
  static const double most_believable = 10;
  ColourSpace *space = &file->artwork->colour_space;
  if (file->request->is_data || space->kind != COLOURS_SRGB)
    return;
  if (gamma < 1 / most_believable || gamma > most_believable || fabs(gamma - of_srgb) < tolerance)
    return;

  space->kind = COLOURS_GAMMA;
  space->gamma = (uint32_t)lround(1e5 / gamma);
  snprintf(space->other, sizeof space->other, "gamma %.2f", gamma);
}

static bool is_grey_profile(AseCursor profile) {
  ase_take(&profile, 16);
  AseCursor space = ase_take(&profile, 4);
  return !space.ran_out && memcmp(space.bytes, "GRAY", 4) == 0;
}

static bool read_profile(ArtFile *file, AseChunk chunk) {
  const Sprite *sprite = file->state;
  AseCursor *data = &chunk.data;
  int type = ase_word(data);
  int flags = ase_word(data);
  double gamma = ase_dword(data) / 65536.0;
  ase_take(data, 8);
  AseCursor profile = {0};
  if (type == PROFILE_TYPE_ICC) {
    size_t size = ase_dword(data);
    profile = ase_take(data, size);
  }
  if (data->ran_out)
    return refuse_short_chunk(file, &chunk, "the colour profile");

  if (type != PROFILE_TYPE_ICC && (flags & PROFILE_HAS_GAMMA))
    take_gamma(file, gamma);
  if (!profile.size)
    return true;
  /* A sprite that was once grey may still have that profile, which would drain its colours. */
  if (sprite->mode != ASE_GREY && is_grey_profile(profile))
    return true;
  return art_take_profile(file, profile.bytes, profile.size);
}

bool ase_read_chunk(ArtFile *file, AseChunk chunk) {
  switch (chunk.type) {
  case ASE_OLD_PALETTE_CHUNK:
  case ASE_SIX_BIT_PALETTE_CHUNK:
  case ASE_PALETTE_CHUNK:
    return ase_note_palette(file, chunk);
  case ASE_LAYER_CHUNK:
    return read_layer(file, chunk);
  case ASE_CEL_CHUNK:
    return read_cel(file, chunk);
  case ASE_PROFILE_CHUNK:
    return read_profile(file, chunk);
  case ASE_TAGS_CHUNK:
    return read_tags(file, chunk);
  case ASE_TILESET_CHUNK:
    return read_tileset(file, chunk);
  default: /* slices, user data and others that change no pixel */
    return true;
  }
}
