/* Photoshop's PSD, and PSB, which is the same with wider lengths: the header and the sections. */
#include "image/formats/psd.h"

#include <stdlib.h>

enum { VERSION_PSD = 1, VERSION_PSB = 2, RESERVED_SIZE = 6 };

static bool matches(const uint8_t *head, size_t size) {
  return psd_starts_with((PsdCursor){head, size}, "8BPS");
}

/* 0 for a mode that we do not read. */
static int colour_count_of(PsdMode mode) {
  switch (mode) {
  case PSD_BITMAP:
  case PSD_GREY:
  case PSD_INDEXED:
  case PSD_DUOTONE:
    return 1;
  case PSD_RGB:
  case PSD_LAB:
    return 3;
  case PSD_CMYK:
    return 4;
  default:
    return 0;
  }
}

static bool mode_has_bits(PsdMode mode, int bits) {
  if (mode == PSD_BITMAP)
    return bits == 1;
  if (mode == PSD_INDEXED)
    return bits == 8;
  if (bits == 32)
    return mode == PSD_RGB || mode == PSD_GREY;
  return bits == 8 || bits == 16;
}

static bool check_header(const Psd *psd) {
  ArtFile *file = psd->file;
  if (psd->mode == PSD_MULTICHANNEL) {
    fail(file->error, file->path, "the PSD file is in Multichannel mode, which Lilac cannot read");
    return fail_hint(file->error, "change its mode to RGB, or export it as PNG");
  }
  if (!psd->colour_count)
    return art_damaged(file, "its header has the unknown colour mode %d", (int)psd->mode);
  if (!mode_has_bits(psd->mode, psd->bits))
    return art_damaged(file, "its header has %d bits a sample, which its colour mode cannot have",
                       psd->bits);
  if (psd->channel_count < psd->colour_count || psd->channel_count > PSD_MOST_CHANNELS)
    return art_damaged(file, "its header has %d channel%s", psd->channel_count,
                       plural((size_t)psd->channel_count));
  return true;
}

/* header = "8BPS" version reserved channels height width bits mode */
static bool read_header(Psd *psd, PsdCursor *cursor) {
  psd_take(cursor, PSD_KEY_SIZE);
  int version = (int)psd_number(cursor, 2);
  psd_take(cursor, RESERVED_SIZE);
  psd->channel_count = (int)psd_number(cursor, 2);
  psd->height = (int64_t)psd_number(cursor, 4);
  psd->width = (int64_t)psd_number(cursor, 4);
  psd->bits = (int)psd_number(cursor, 2);
  psd->mode = (PsdMode)psd_number(cursor, 2);
  if (cursor->is_short)
    return art_cut_short(psd->file, "its header");
  if (version != VERSION_PSD && version != VERSION_PSB)
    return art_damaged(psd->file, "its header has the unknown version %d", version);

  psd->length_size = version == VERSION_PSB ? 8 : 4;
  psd->depth = psd->bits > 8 ? 16 : 8;
  psd->colour_count = colour_count_of(psd->mode);
  return check_header(psd);
}

/* file = header colour-table resources layers merged-picture */
static bool read_sections(Psd *psd) {
  ArtFile *file = psd->file;
  PsdCursor cursor = {file->bytes, file->size};
  if (!read_header(psd, &cursor))
    return false;

  psd->palette = psd_section(&cursor, 4);
  if (cursor.is_short)
    return art_cut_short(file, "its colour table");
  if (psd->mode == PSD_INDEXED && psd->palette.left < 3 * (size_t)PSD_PALETTE_SIZE)
    return art_damaged(file, "its colour table has fewer than %d colours", PSD_PALETTE_SIZE);

  PsdCursor resources = psd_section(&cursor, 4);
  if (cursor.is_short)
    return art_cut_short(file, "its image resources");
  PsdCursor layers = psd_section(&cursor, psd->length_size);
  if (cursor.is_short)
    return art_cut_short(file, "its layers");
  psd->merged = cursor;

  if (!psd_read_resources(psd, resources))
    return false;
  return psd_read_records(psd, layers);
}

/* An RGB profile says nothing of grey pixels, nor a grey one of RGB. */
static bool take_profile(const Psd *psd) {
  enum { COLOUR_SPACE_AT = 16 }; /* in the header of an ICC profile */
  ArtFile *file = psd->file;
  bool is_rgb = psd->mode == PSD_RGB || psd->mode == PSD_INDEXED;
  if (!psd->profile.left || psd->bits == 32 || !(is_rgb || psd->mode == PSD_GREY))
    return true;

  PsdCursor space = psd->profile;
  psd_take(&space, COLOUR_SPACE_AT);
  if (is_rgb && psd_starts_with(space, "GRAY")) {
    art_remark(file, MESSAGE_WARNING, "its colour profile is for grey, so it is taken as sRGB");
    return true;
  }
  return art_take_profile(file, psd->profile.at, psd->profile.left);
}

static void remark_on_mode(const Psd *psd) {
  if (psd->mode == PSD_DUOTONE)
    art_remark(psd->file, MESSAGE_WARNING,
               "it is a duotone, and is read as grey; change its mode to RGB to keep the inks");
  if (psd->bits == 32 && !psd->file->request->is_data)
    art_remark(psd->file, MESSAGE_NOTE,
               "its 32-bit samples are taken as linear sRGB, and clipped at white");
}

static bool read_document(Psd *psd) {
  ArtFile *file = psd->file;
  if (!read_sections(psd))
    return false;
  if (!psd_list_layers(psd))
    return false;
  if (!psd_make_picture(psd))
    return false;

  if (!file->request->wants_layers)
    art_drop_layers(file);
  remark_on_mode(psd);
  return take_profile(psd);
}

static bool open_psd(ArtFile *file) {
  Psd psd = {file, .transparent_index = -1};
  file->unapplied_remedy =
      "save it from Photoshop with Maximize Compatibility, or export it as PNG";
  bool ok = read_document(&psd);
  free(psd.records.items);
  free(psd.sources.items);
  return ok;
}

const ArtFormat psd_format = {"PSD", "a Photoshop document", matches, open_psd};
