/* What the reader of one art format offers, and what it may call. The table of them is in
 * artwork.c. */
#pragma once

#include "image/formats/artwork.h"

typedef struct ArtFormat ArtFormat;

/* One file, while it is read. */
typedef struct {
  const char *path; /* only for messages */
  const uint8_t *bytes;
  size_t size;
  const ArtRequest *request;
  const ArtFormat *format;
  Artwork *artwork; /* starts zeroed but for its noun and one frame; the caller frees it */
  Error *error;
  void *state; /* the format's own */

  uint64_t unpacked;     /* bytes, as told to art_expect */
  uint64_t held;         /* bytes that the layers take now */
  Bytes grey_profile;    /* to convert the pixels by, since RGBA cannot carry it */
  bool has_narrow_range; /* its PNG pictures must be widened */
  bool has_named_unapplied;
  bool has_warned_of_cmyk;
  const char *unapplied_remedy; /* the format may set a hint for the warning of art_composite */
} ArtFile;

/* How much of a file `matches` sees, if there is that much. */
enum { ART_HEAD_BYTES = 4096 };

struct ArtFormat {
  const char *name; /* as in "the PSD file is cut short" */
  const char *noun; /* as in "a Photoshop document" */

  /* Whether the file starts as this format does, sound or not. */
  bool (*matches)(const uint8_t *head, size_t size);
  /* Reads all that is not a frame's: for a still, everything. It calls art_set_canvas. */
  bool (*open)(ArtFile *file);
  /* Sets every pixel of the picture, and the layers' too, to this frame's. The calls come in rising
   * order, and may skip. The picture may have changed in between. NULL if `open` has done this. */
  bool (*read_frame)(ArtFile *file, int frame);
  /* Frees the state, also after a failed open. May be NULL. */
  void (*close)(ArtFile *file);
};

extern const ArtFormat png_format, jpeg_format, webp_format, gif_format, psd_format,
    aseprite_format, openraster_format, krita_format, svg_format;

/* Each of these that can fail fills in the file's error. */

/* "the NAME file is damaged: ..." and "the NAME file is cut short in ...". Say where: in which
 * layer, frame, entry or section. Both are false, and add a hint. */
bool art_damaged(ArtFile *file, const char *format, ...) PRINTF_LIKE(2, 3);
bool art_cut_short(ArtFile *file, const char *format, ...) PRINTF_LIKE(2, 3);

/* A warning or a note about the file. */
void art_remark(ArtFile *file, MessageKind kind, const char *format, ...) PRINTF_LIKE(3, 4);

/* Checks the size against the limits, and makes the picture, all transparent. */
bool art_set_canvas(ArtFile *file, int64_t width, int64_t height, int depth);

static inline Rectangle art_canvas(const ArtFile *file) {
  return (Rectangle){0, 0, file->artwork->picture.width, file->artwork->picture.height};
}

/* Counts a rectangle that will be unpacked against the limits. Call it for every one that the file
 * declares before unpacking any, so that a file that is too large is refused at once. */
bool art_expect(ArtFile *file, int64_t width, int64_t height, size_t pixel_size);

/* Adds a frame, or a tag, whose frames must have been added. Every frame of an animation is added,
 * after art_set_canvas. */
bool art_add_frame(ArtFile *file, int milliseconds);
bool art_add_tag(ArtFile *file, const char *name, size_t name_size, FrameTag tag);

/* Adds a visible, normal, opaque layer without pixels on top of the others, within the limits on
 * layers and nesting. The name is made valid. The result is NULL on failure, and else serves until
 * the next is added. */
Layer *art_add_layer(ArtFile *file, const char *name, size_t name_size, int nesting);

/* Frees what the layer has, and gives it transparent pixels in this place, which may be empty or
 * leave the canvas. Fill them, give it any mask, and then call art_keep_layer. */
bool art_make_pixels(ArtFile *file, Layer *layer, Rectangle place, int depth);

/* Trims the layer, and counts it against the limit on memory. */
bool art_keep_layer(ArtFile *file, Layer *layer);

/* Frees every layer's pixels and mask, as before another frame. */
void art_clear_layers(ArtFile *file);

/* Removes the layers altogether. */
void art_drop_layers(ArtFile *file);

/* Merges the layers into the picture, and warns once of all that is `unapplied`. */
bool art_composite(ArtFile *file);

/* That warning alone, for a format that merges its layers in its own way. */
void art_warn_of_unapplied(ArtFile *file);

/* Takes the file's ICC profile, for RGB or grey pixels. One that is broken gets a warning. */
bool art_take_profile(ArtFile *file, const void *profile, size_t size);

/* The same for pixels in colour, which a grey profile would drain. */
bool art_take_rgb_profile(ArtFile *file, const void *profile, size_t size);

/* Called for the formats, after each frame. */
bool art_apply_grey_profile(ArtFile *file);

/* Converts a bitmap whose four samples are inks, from 0 for none, to opaque sRGB in place. Without
 * a usable profile, which may be NULL, the colours are rough and a warning says so. */
bool art_convert_cmyk(ArtFile *file, Bitmap *bitmap, const void *profile, size_t profile_size);

/* The same for several, which share the slow work of preparing the profile. */
bool art_convert_each_cmyk(ArtFile *file, Bitmap *const *bitmaps, size_t count, const void *profile,
                           size_t profile_size);

/* Decodes a PNG that lies within the file, for the caller to free. `what` names it in messages,
 * unless it is the whole file. If it `describes_art`, its colour space and resolution become the
 * artwork's. */
bool art_decode_png(ArtFile *file, const void *bytes, size_t size, const char *what,
                    bool describes_art, Bitmap *bitmap);
