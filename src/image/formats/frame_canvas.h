/* The canvas of an APNG or an animated WebP, where each frame is a patch on what the one before it
 * left. */
#pragma once

#include "image/formats/exif.h"

/* What becomes of a patch's rectangle once its frame has been shown. */
typedef enum { PATCH_STAYS, PATCH_IS_CLEARED, PATCH_IS_UNDONE } PatchDisposal;

typedef struct {
  Rectangle place; /* within the canvas, and not empty */
  bool is_blended; /* else it replaces what is there, alpha and all */
  PatchDisposal disposal;
} FramePatch;

/* It is apart from the artwork's picture, which is turned and may have its colours converted. */
typedef struct {
  Bitmap stored;
  Orientation orientation;
  int frames_laid;
  FramePatch last;
  Bitmap covered; /* what the last patch lies on, if it is to be undone */
} FrameCanvas;

/* Takes a zeroed canvas and the size as stored. It calls art_set_canvas. */
bool frame_canvas_open(FrameCanvas *canvas, ArtFile *file, int64_t width, int64_t height, int depth,
                       Orientation orientation);

/* Disposes of the last patch, and lays the next. Its pixels have the canvas's depth. */
bool frame_canvas_lay(FrameCanvas *canvas, FramePatch patch, const Bitmap *pixels, Error *error);

/* Sets the artwork's picture. */
void frame_canvas_show(const FrameCanvas *canvas, ArtFile *file);

void frame_canvas_free(FrameCanvas *canvas);
