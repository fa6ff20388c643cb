/* Lays the patches of an animation on its canvas, and disposes of them. */
#include "image/formats/frame_canvas.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

bool frame_canvas_open(FrameCanvas *canvas, ArtFile *file, int64_t width, int64_t height, int depth,
                       Orientation orientation) {
  bool swaps = orientation_swaps_sides(orientation);
  if (!art_set_canvas(file, swaps ? height : width, swaps ? width : height, depth))
    return false;

  canvas->orientation = orientation;
  canvas->stored = (Bitmap){NULL, (int)width, (int)height, depth};
  return true;
}

static bool make_clear(Bitmap *bitmap, Error *error) {
  bitmap->pixels = calloc(bitmap_area(bitmap), rgba_size(bitmap->depth));
  if (!bitmap->pixels)
    return fail_memory(error);
  return true;
}

static void *row_of(const FrameCanvas *canvas, Rectangle place, int y) {
  return bitmap_address(&canvas->stored, place.left, place.top + y);
}

static size_t row_size(const FrameCanvas *canvas, Rectangle place) {
  return (size_t)place.width * rgba_size(canvas->stored.depth);
}

static void dispose_of_last(FrameCanvas *canvas) {
  Rectangle place = canvas->last.place;
  size_t size = row_size(canvas, place);
  for (int y = 0; y < place.height; y++) {
    if (canvas->last.disposal == PATCH_IS_CLEARED)
      memset(row_of(canvas, place, y), 0, size);
    else if (canvas->last.disposal == PATCH_IS_UNDONE)
      memcpy(row_of(canvas, place, y), bitmap_address(&canvas->covered, 0, y), size);
  }
}

static bool keep_covered(FrameCanvas *canvas, Rectangle place, Error *error) {
  free(canvas->covered.pixels);
  canvas->covered = (Bitmap){NULL, place.width, place.height, canvas->stored.depth};
  if (!make_clear(&canvas->covered, error))
    return false;

  size_t size = row_size(canvas, place);
  for (int y = 0; y < place.height; y++)
    memcpy(bitmap_address(&canvas->covered, 0, y), row_of(canvas, place, y), size);
  return true;
}

/* Porter and Duff's "over" on the codes as stored. Whole numbers keep all 16 bits exact. */
static void blend_pixel(void *beneath, const void *above, int depth) {
  uint64_t opaque = (uint64_t)largest_code(depth);
  uint64_t alpha = rgba_sample(above, depth, 3);
  if (alpha == 0)
    return;
  if (alpha == opaque) {
    memcpy(beneath, above, rgba_size(depth));
    return;
  }

  uint64_t weight_above = alpha * opaque;
  uint64_t weight_beneath = (opaque - alpha) * rgba_sample(beneath, depth, 3);
  uint64_t weight = weight_above + weight_beneath;
  for (size_t c = 0; c < 3; c++) {
    uint64_t sum = weight_above * rgba_sample(above, depth, c) +
                   weight_beneath * rgba_sample(beneath, depth, c);
    rgba_set_sample(beneath, depth, c, (unsigned)((sum + weight / 2) / weight));
  }
  rgba_set_sample(beneath, depth, 3, (unsigned)((weight + opaque / 2) / opaque));
}

static void draw(FrameCanvas *canvas, FramePatch patch, const Bitmap *pixels) {
  size_t size = row_size(canvas, patch.place);
  for (int y = 0; y < patch.place.height; y++) {
    uint8_t *beneath = row_of(canvas, patch.place, y);
    const uint8_t *above = bitmap_address(pixels, 0, y);
    if (!patch.is_blended) {
      memcpy(beneath, above, size);
      continue;
    }
    for (size_t at = 0; at < size; at += rgba_size(pixels->depth))
      blend_pixel(beneath + at, above + at, pixels->depth);
  }
}

bool frame_canvas_lay(FrameCanvas *canvas, FramePatch patch, const Bitmap *pixels, Error *error) {
  assert(pixels->width == patch.place.width && pixels->height == patch.place.height);
  assert(pixels->depth == canvas->stored.depth);
  assert(patch.place.left >= 0 && patch.place.left + pixels->width <= canvas->stored.width);
  assert(patch.place.top >= 0 && patch.place.top + pixels->height <= canvas->stored.height);

  /* Not before now, so that a file that is refused does not pay for it. */
  if (!canvas->stored.pixels && !make_clear(&canvas->stored, error))
    return false;

  dispose_of_last(canvas);
  if (patch.disposal == PATCH_IS_UNDONE && !keep_covered(canvas, patch.place, error))
    return false;

  draw(canvas, patch, pixels);
  canvas->last = patch;
  canvas->frames_laid++;
  return true;
}

void frame_canvas_show(const FrameCanvas *canvas, ArtFile *file) {
  assert(canvas->frames_laid > 0);
  exif_copy_upright(&canvas->stored, canvas->orientation, &file->artwork->picture);
}

void frame_canvas_free(FrameCanvas *canvas) {
  free(canvas->stored.pixels);
  free(canvas->covered.pixels);
}
