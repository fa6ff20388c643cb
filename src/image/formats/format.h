/* What the reader of one art format offers. The table of them is in artwork.c. */
#pragma once

#include "image/formats/artwork.h"

/* A whole file in memory. The path is only for messages. */
typedef struct {
  const char *path;
  const uint8_t *bytes;
  size_t size;
} ArtFile;

typedef struct {
  /* Whether the file starts as this format does, sound or not. */
  bool (*matches)(const ArtFile *file);
  /* The artwork starts zeroed, and is freed by the caller even after a failure. */
  bool (*read)(const ArtFile *file, Artwork *artwork, Error *error);
} ArtFormat;

extern const ArtFormat png_format;
