/* The chunks that say what a PNG's colours mean, how large its pixels are, and if it moves. */
#pragma once

#include "base/message.h"
#include "image/raster/colour_space.h"

/* For libpng, which is to leave them to us: it has an order of its own, and may not know cICP. */
#define PNG_METADATA_TYPES "cICP\0iCCP\0sRGB\0gAMA\0cHRM\0pHYs\0acTL"
enum { PNG_METADATA_TYPE_COUNT = 7, PNG_PHYS_BYTES = 9 };

typedef struct {
  const uint8_t *bytes; /* NULL if the file has none */
  size_t size;
} PngChunkData;

typedef struct {
  PngChunkData cicp, iccp, srgb, gama, chrm, phys, actl;
  bool is_grey; /* as IHDR says */
} PngMetadataChunks;

/* Keeps the first of each type, and passes over other types. The bytes are borrowed. */
void png_metadata_collect(PngMetadataChunks *chunks, const char type[4], PngChunkData data);

/* Follows PNG's order: cICP, iCCP, sRGB, then cHRM and gAMA. A malformed chunk counts as absent.
 * The profile may be a grey one. The caller frees it, even after a failure. */
bool png_metadata_colours(const PngMetadataChunks *chunks, ColourSpace *space,
                          bool *has_unusable_profile, Error *error);

Resolution png_metadata_resolution(const PngMetadataChunks *chunks);

/* 1 unless it is animated. */
int png_metadata_frame_count(const PngMetadataChunks *chunks);
