/* What the two files of the GIF reader share. */
#pragma once

#include "image/formats/format.h"

/* What becomes of a frame's rectangle before the next frame is drawn. */
typedef enum { GIF_KEEP, GIF_CLEAR, GIF_RESTORE } GifDisposal;

enum { GIF_NO_TRANSPARENCY = -1 };

typedef struct {
  size_t offset;   /* of its image descriptor, just past the separator */
  Rectangle place; /* may leave the canvas */
  GifDisposal disposal;
  int transparent_index;
  int milliseconds;
} GifFrame;

typedef ARRAY(GifFrame) GifFrames;

/* Finds every frame without unpacking any, and gives the artwork its canvas, durations and
 * metadata. The caller frees the frames, also after a failure. */
bool gif_index(ArtFile *file, GifFrames *frames);
