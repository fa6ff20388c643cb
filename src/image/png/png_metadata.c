/* After the third edition of the PNG specification, section 4.3. */
#include "image/png/png_metadata.h"

#include "base/big_endian.h"
#include "image/raster/icc.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum {
  LARGEST_PROFILE = 16 << 20, /* far above any for RGB */
  INFLATE_STEP = 4096,
  /* In 100,000ths. Programs round sRGB's numbers in their own ways, so this near is the same. */
  SRGB_GAMMA = 45455,
  GAMMA_TOLERANCE = 1000,
  PRIMARY_TOLERANCE = 500,
};

void png_metadata_collect(PngMetadataChunks *chunks, const char type[4], PngChunkData data) {
  const struct {
    const char *type;
    PngChunkData *place;
  } places[] = {{"cICP", &chunks->cicp}, {"iCCP", &chunks->iccp}, {"sRGB", &chunks->srgb},
                {"gAMA", &chunks->gama}, {"cHRM", &chunks->chrm}, {"pHYs", &chunks->phys},
                {"acTL", &chunks->actl}};
  for (size_t i = 0; i < COUNT_OF(places); i++) {
    if (!memcmp(places[i].type, type, 4) && !places[i].place->bytes)
      *places[i].place = data;
  }
}

/* Returns zlib's status. */
static int inflate_all(z_stream *stream, Bytes *unpacked) {
  int status = Z_OK;
  while (status == Z_OK && unpacked->count < LARGEST_PROFILE) {
    if (!array_reserve(unpacked, INFLATE_STEP))
      return Z_MEM_ERROR;
    stream->next_out = (Bytef *)unpacked->items + unpacked->count;
    stream->avail_out = INFLATE_STEP;
    status = inflate(stream, Z_NO_FLUSH);
    unpacked->count += INFLATE_STEP - stream->avail_out;
  }
  return status;
}

/* A name, a NUL, the method of compression, and the profile. Leaves none if that is broken. */
static bool unpack_profile(PngChunkData iccp, Bytes *profile, Error *error) {
  size_t start = strnlen((const char *)iccp.bytes, iccp.size) + 2;
  if (start >= iccp.size)
    return true;

  z_stream stream = {.next_in = (Bytef *)iccp.bytes + start, .avail_in = (uInt)(iccp.size - start)};
  int status = inflateInit(&stream);
  if (status == Z_OK) {
    status = inflate_all(&stream, profile);
    inflateEnd(&stream);
  }
  if (status == Z_MEM_ERROR)
    return fail_memory(error);
  if (status != Z_STREAM_END)
    profile->count = 0;
  return true;
}

static bool read_profile(const PngMetadataChunks *chunks, Bytes *profile, IccKind *kind,
                         Error *error) {
  PngChunkData iccp = chunks->iccp;
  *kind = ICC_UNUSABLE;
  if (!iccp.bytes)
    return true;
  if (!unpack_profile(iccp, profile, error))
    return false;
  if (profile->count && !icc_classify(profile->items, profile->count, kind, error))
    return false;

  /* A grey profile would drain pixels in colour. */
  if (*kind == ICC_CMYK || (*kind == ICC_OTHER_GREY && !chunks->is_grey))
    *kind = ICC_UNUSABLE;
  if (*kind != ICC_OTHER_RGB && *kind != ICC_OTHER_GREY)
    profile->count = 0;
  return true;
}

static const char *describe_code_points(const uint8_t cicp[4]) {
  if (cicp_is_hdr(cicp))
    return "high dynamic range";
  if (cicp[CICP_PRIMARIES] == CICP_P3_PRIMARIES)
    return "Display P3 colours";
  if (cicp[CICP_PRIMARIES] != CICP_SRGB_PRIMARIES)
    return "primary colours of its own";
  if (cicp[CICP_TRANSFER] != CICP_SRGB_TRANSFER)
    return "a transfer curve of its own";
  return cicp[CICP_IS_FULL_RANGE] ? "" : "video's narrow range";
}

static bool has_code_points(PngChunkData cicp) {
  if (cicp.size != 4 || cicp.bytes[CICP_MATRIX] != 0 || cicp.bytes[CICP_IS_FULL_RANGE] > 1)
    return false;
  return cicp.bytes[CICP_PRIMARIES] != CICP_UNSPECIFIED &&
         cicp.bytes[CICP_TRANSFER] != CICP_UNSPECIFIED;
}

static void take_code_points(PngChunkData cicp, ColourSpace *space) {
  snprintf(space->other, sizeof space->other, "%s", describe_code_points(cicp.bytes));
  if (!space->other[0]) {
    space->profile.count = 0;
    return;
  }
  space->kind = COLOURS_CICP;
  memcpy(space->cicp, cicp.bytes, sizeof space->cicp);
}

static void take_gamma_and_primaries(const PngMetadataChunks *chunks, ColourSpace *space) {
  static const int64_t srgb[8] = {31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000};
  bool has_other_primaries = false;
  for (size_t i = 0; chunks->chrm.size == sizeof space->primaries && i < COUNT_OF(srgb); i++) {
    space->primaries[i] = (uint32_t)get_big_endian(chunks->chrm.bytes + 4 * i, 4);
    has_other_primaries |= llabs(space->primaries[i] - srgb[i]) > PRIMARY_TOLERANCE;
  }
  if (chunks->gama.size == 4)
    space->gamma = (uint32_t)get_big_endian(chunks->gama.bytes, 4);

  if (space->gamma && llabs((int64_t)space->gamma - SRGB_GAMMA) > GAMMA_TOLERANCE)
    snprintf(space->other, sizeof space->other, "gamma %.2f", 1e5 / space->gamma);
  else if (has_other_primaries)
    snprintf(space->other, sizeof space->other, "primary colours of its own");
  if (space->other[0])
    space->kind = COLOURS_GAMMA;
}

bool png_metadata_colours(const PngMetadataChunks *chunks, ColourSpace *space,
                          bool *has_unusable_profile, Error *error) {
  *space = (ColourSpace){0};
  IccKind profile_kind;
  if (!read_profile(chunks, &space->profile, &profile_kind, error))
    return false;
  *has_unusable_profile = chunks->iccp.bytes && profile_kind == ICC_UNUSABLE;

  if (has_code_points(chunks->cicp)) {
    if (profile_kind != ICC_OTHER_RGB)
      space->profile.count = 0;
    take_code_points(chunks->cicp, space);
  } else if (space->profile.count) {
    space->kind = COLOURS_ICC;
    snprintf(space->other, sizeof space->other, "a colour profile of its own");
  } else if (profile_kind != ICC_LIKE_SRGB && !chunks->srgb.bytes) {
    take_gamma_and_primaries(chunks, space);
  }
  return true;
}

Resolution png_metadata_resolution(const PngMetadataChunks *chunks) {
  const uint8_t *bytes = chunks->phys.bytes;
  if (chunks->phys.size != PNG_PHYS_BYTES || bytes[8] > 1)
    return (Resolution){0};

  Resolution resolution = {(uint32_t)get_big_endian(bytes, 4),
                           (uint32_t)get_big_endian(bytes + 4, 4), .is_ratio = !bytes[8]};
  bool is_sound = MIN(resolution.across, resolution.down) > 0 &&
                  MAX(resolution.across, resolution.down) <= INT32_MAX;
  bool says_nothing = resolution.is_ratio && resolution.across == resolution.down;
  return is_sound && !says_nothing ? resolution : (Resolution){0};
}

int png_metadata_frame_count(const PngMetadataChunks *chunks) {
  enum { ACTL_BYTES = 8 };
  if (chunks->actl.size != ACTL_BYTES)
    return 1;
  uint64_t count = get_big_endian(chunks->actl.bytes, 4);
  return (int)CLAMP(count, 1, INT32_MAX);
}
