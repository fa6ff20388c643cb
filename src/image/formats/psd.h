/* What the files of the PSD and PSB reader share. It follows Adobe's "Photoshop File Formats
 * Specification", and says so where real files differ. */
#pragma once

#include "image/formats/format.h"
#include "image/formats/psd_cursor.h"

typedef enum {
  PSD_BITMAP = 0,
  PSD_GREY = 1,
  PSD_INDEXED = 2,
  PSD_RGB = 3,
  PSD_CMYK = 4,
  PSD_MULTICHANNEL = 7,
  PSD_DUOTONE = 8,
  PSD_LAB = 9,
} PsdMode;

enum {
  PSD_MOST_COLOURS = 4,
  PSD_MOST_CHANNELS = 56,
  PSD_PALETTE_SIZE = 256,
  PSD_KEY_SIZE = 4,
  PSD_COMPRESSION_SIZE = 2,
  PSD_NAME_SIZE = 256,
  PSD_WHERE_SIZE = PSD_NAME_SIZE + 32, /* for words such as: the layer "Sky" */
};

/* A rectangle as the file claims it: it may be of any size, or inside out. */
typedef struct {
  int64_t left, top, width, height;
} PsdBox;

typedef struct {
  bool is_used;     /* it is there, and is not switched off */
  bool is_rendered; /* from a vector mask, and not painted */
  PsdBox box;
  uint8_t outside;
  uint8_t density; /* how much its black hides */
  PsdCursor channel;
} PsdMask;

/* From the bottom up, a group is a divider, its layers, and then a folder that describes it. */
typedef enum { PSD_LAYER, PSD_DIVIDER, PSD_FOLDER } PsdRecordKind;

typedef struct PsdRecord PsdRecord;

/* One entry in the file's list of layers. Its cursors point into the file. */
struct PsdRecord {
  PsdRecordKind kind;
  char name[PSD_NAME_SIZE];
  PsdBox box;
  BlendMode blend;
  float opacity;
  bool is_hidden, is_clipped;
  const char *unapplied;   /* or NULL */
  bool has_unseen_paint;   /* it covers something, but the file has no pixels of that */
  bool blends_clips_apart; /* layers that are clipped to it do not take its blend mode */

  bool is_solid; /* a colour fill without pixels, whose box we fill ourselves */
  double solid_colour[3];

  PsdCursor channel_list, blocks;
  PsdCursor colours[PSD_MOST_COLOURS], alpha; /* each starts with its compression */
  PsdMask mask;
  PsdMask real_mask; /* the painted one, where `mask` is rendered */

  PsdRecord *partner; /* a divider's folder, or a folder's divider; NULL if it has none */
  bool is_shown;      /* neither it nor any group around it is hidden */
};

typedef struct {
  ArtFile *file;
  size_t length_size; /* of the lengths that PSB widens: 4 or 8 bytes */
  PsdMode mode;
  int64_t width, height;
  int bits;  /* of a sample in the file: 1, 8, 16 or 32 */
  int depth; /* of a sample in our bitmaps */
  int channel_count, colour_count;
  PsdCursor palette, profile, merged;
  int transparent_index; /* or -1 */

  bool says_merged_is_real, says_merged_is_false;
  bool says_merged_has_alpha;
  int named_channel_count; /* of those after the colours */

  ARRAY(PsdRecord) records;
  ARRAY(const PsdRecord *) sources; /* the record of each of the artwork's layers */
} Psd;

static inline bool psd_has_data(PsdCursor channel) {
  return channel.left > PSD_COMPRESSION_SIZE;
}

static inline bool psd_has_pixels(const PsdRecord *record) {
  if (record->kind != PSD_LAYER || !record->box.width || !record->box.height)
    return false;
  return record->is_solid || psd_has_data(record->colours[0]) || psd_has_data(record->alpha);
}

/* Each of these that can fail fills in the file's error. */

/* psd_resources.c */
bool psd_read_resources(Psd *psd, PsdCursor section);

/* psd_records.c: reads the section of layers and masks, but unpacks nothing. */
bool psd_read_records(Psd *psd, PsdCursor section);

/* psd_blocks.c */

typedef struct {
  PsdCursor key, data;
} PsdBlock;

/* False at the end of the tagged blocks. The data is short if the block overruns them. */
bool psd_next_block(const Psd *psd, PsdCursor *blocks, PsdBlock *block);
/* Completes a record whose channels are known. */
bool psd_read_blocks(Psd *psd, PsdRecord *record);
void psd_set_blend(PsdRecord *record, PsdCursor key);

/* psd_names.c */
void psd_legacy_name(PsdCursor text, char name[PSD_NAME_SIZE]);
void psd_unicode_name(PsdCursor block, char name[PSD_NAME_SIZE]);

/* psd_channels.c */

/* Where one channel's samples go: every `step`th, from `first`. With no samples it is skipped. */
typedef struct {
  void *samples;
  int depth;
  size_t first, step;
} PsdPlane;

static inline unsigned psd_sample(PsdPlane plane, size_t index) {
  return rgba_sample(plane.samples, plane.depth, plane.first + index * plane.step);
}

static inline void psd_set_sample(PsdPlane plane, size_t index, unsigned code) {
  rgba_set_sample(plane.samples, plane.depth, plane.first + index * plane.step, code);
}

/* Channels that are compressed as one: all of the merged picture's, or one of a layer's. */
typedef struct {
  PsdCursor data;
  Rectangle place;
  int count;
  const char *where; /* for messages */
  bool ends_file;    /* so too little data means that the file is cut */
} PsdChannels;

/* Whether there is enough data for that size, as far as can be told without unpacking. */
bool psd_check_channels(const Psd *psd, const PsdChannels *channels);
/* Fills a plane for each channel with the part of it that is `wanted`. */
bool psd_unpack_channels(const Psd *psd, const PsdChannels *channels, Rectangle wanted,
                         const PsdPlane *planes);

/* psd_colour.c */

/* A bitmap that holds the file's own kind of colour. CMYK leaves no room in it for the alpha. */
typedef struct {
  Bitmap *bitmap;
  PsdPlane colours[PSD_MOST_COLOURS], alpha;
} PsdPixels;

/* Lays the planes over the bitmap, and makes it opaque. Release it even after a failure. */
bool psd_prepare_pixels(const Psd *psd, Bitmap *bitmap, PsdPixels *pixels);
void psd_release_pixels(PsdPixels *pixels);
/* Turns each into RGBA. */
bool psd_convert_pixels(const Psd *psd, const PsdPixels *each, size_t count);
/* Whether colours mix in RGBA just as they do in the file. */
bool psd_mixes_as_rgba(const Psd *psd);
/* The code that white has in a channel. */
unsigned psd_white(const Psd *psd, int channel);

/* psd_layers.c */

/* Adds the layers to the artwork, without their pixels. */
bool psd_list_layers(Psd *psd);
/* Gives them pixels and masks; the hidden ones only if the request wants layers. */
bool psd_unpack_layers(Psd *psd);

/* psd_matte.c */

/* What the merged picture's colours were mixed with, where they are not opaque. */
typedef enum { PSD_MATTE_WHITE, PSD_MATTE_NONE, PSD_MATTE_BLACK, PSD_MATTE_COUNT } PsdMatte;

PsdMatte psd_guess_matte(const Psd *psd, const PsdPixels *merged);
void psd_remove_matte(const Psd *psd, const PsdPixels *merged, PsdMatte matte);

/* These take RGBA: the merged picture, and our own composite of the layers. */

/* Removes the matte, and takes from the composite the faint colours that it has blurred. */
void psd_refine_merged(Bitmap *merged, const Bitmap *composite, PsdMatte guess);
/* Gives an opaque picture the composite's alpha. False, with no change, if it shows something
 * where the composite has nothing. */
bool psd_lend_alpha(Bitmap *merged, const Bitmap *composite);

/* psd_picture.c: makes the picture, and unpacks the layers if they are wanted or needed. */
bool psd_make_picture(Psd *psd);
