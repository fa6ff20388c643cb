/* GIF, unpacked by giflib. Each frame is drawn on what the last one left, as in a browser: the
 * canvas starts transparent, and the background colour is never used. */
#include "image/formats/gif.h"

#include "base/library.h"

#include <assert.h>
#include <gif_lib.h>
#include <stdlib.h>
#include <string.h>

#define GIF_FUNCTIONS(F) F(DGifOpen) F(DGifGetImageHeader) F(DGifGetLine) F(DGifCloseFile)
LIBRARY_TABLE(GifLibrary, GIF_FUNCTIONS);

enum { PALETTE_SIZE = 256 };

typedef struct {
  GifLibrary library;
  GifFileType *decoder;
  size_t at; /* where giflib reads next */
  GifFrames frames;
  int drawn;     /* how many of them */
  Rgba *canvas;  /* ours, since the picture may change between frames; NULL for a still */
  Rgba *covered; /* what the last frame hid, if that is to be restored */
  GifPixelType row[UINT16_MAX];
} Gif;

static bool matches(const uint8_t *head, size_t size) {
  enum { SIGNATURE_SIZE = 6 };
  if (size < SIGNATURE_SIZE)
    return false;
  return memcmp(head, "GIF87a", SIGNATURE_SIZE) == 0 || memcmp(head, "GIF89a", SIGNATURE_SIZE) == 0;
}

static int give_bytes(GifFileType *decoder, GifByteType *bytes, int wanted) {
  const ArtFile *file = decoder->UserData;
  Gif *gif = file->state;
  size_t size = MIN((size_t)wanted, file->size - gif->at);
  memcpy(bytes, file->bytes + gif->at, size);
  gif->at += size;
  return (int)size;
}

static bool open_gif(ArtFile *file) {
  Gif *gif = calloc(1, sizeof *gif);
  file->state = gif;
  if (!gif)
    return fail_memory(file->error);
  if (!gif_index(file, &gif->frames))
    return false;
  if (!load_GifLibrary(&gif->library, GIF_SONAME, "read GIF", file->error))
    return false;

  /* The header is known to be whole, so only memory can be lacking. */
  int code;
  gif->decoder = gif->library.DGifOpen(file, give_bytes, &code);
  if (!gif->decoder)
    return fail_memory(file->error);

  if (gif->frames.count == 1)
    return true;
  gif->canvas = calloc(bitmap_area(&file->artwork->picture), sizeof(Rgba));
  if (!gif->canvas)
    return fail_memory(file->error);
  return true;
}

static bool refuse_frame(ArtFile *file) {
  const Gif *gif = file->state;
  if (gif->decoder->Error == D_GIF_ERR_NOT_ENOUGH_MEM)
    return fail_memory(file->error);
  return art_damaged(file, "the pixels of frame %d cannot be unpacked", gif->drawn + 1);
}

/* An index past the end is black. */
static void read_palette(const GifFileType *decoder, const GifFrame *frame, Rgba *palette) {
  const ColorMapObject *map = decoder->Image.ColorMap;
  if (!map)
    map = decoder->SColorMap;
  assert(map);

  for (int i = 0; i < PALETTE_SIZE; i++) {
    GifColorType colour = i < map->ColorCount ? map->Colors[i] : (GifColorType){0};
    uint8_t alpha = i == frame->transparent_index ? 0 : 255;
    palette[i] = (Rgba){colour.Red, colour.Green, colour.Blue, alpha};
  }
}

/* The rows that are stored together. */
typedef struct {
  int first, step;
} Pass;

static bool draw_pass(ArtFile *file, Rectangle place, Pass pass, const Rgba *palette) {
  Gif *gif = file->state;
  Rectangle canvas = art_canvas(file);
  Rgba *pixels = gif->canvas ? gif->canvas : file->artwork->picture.pixels;
  for (int row = pass.first; row < place.height; row += pass.step) {
    if (gif->library.DGifGetLine(gif->decoder, gif->row, place.width) != GIF_OK)
      return refuse_frame(file);

    Rectangle line = {place.left, place.top + row, place.width, 1};
    Rectangle shown = rectangle_overlap(line, canvas);
    for (int x = 0; x < shown.width; x++) {
      Rgba colour = palette[gif->row[x]];
      if (colour.a)
        pixels[rectangle_index(canvas, shown.left + x, shown.top)] = colour;
    }
  }
  return true;
}

static bool draw(ArtFile *file, const GifFrame *frame) {
  static const Pass interlaced[] = {{0, 8}, {4, 8}, {2, 4}, {1, 2}};
  Gif *gif = file->state;
  if (rectangle_is_empty(frame->place))
    return true;

  gif->at = frame->offset;
  if (gif->library.DGifGetImageHeader(gif->decoder) != GIF_OK)
    return refuse_frame(file);
  Rgba palette[PALETTE_SIZE];
  read_palette(gif->decoder, frame, palette);

  if (!gif->decoder->Image.Interlace)
    return draw_pass(file, frame->place, (Pass){0, 1}, palette);
  for (size_t i = 0; i < COUNT_OF(interlaced); i++) {
    if (!draw_pass(file, frame->place, interlaced[i], palette))
      return false;
  }
  return true;
}

static bool save_covered(ArtFile *file, const GifFrame *frame) {
  Gif *gif = file->state;
  Rectangle canvas = art_canvas(file);
  Rectangle place = rectangle_overlap(frame->place, canvas);
  assert(!gif->covered);
  if (rectangle_is_empty(place))
    return true;

  gif->covered = malloc(rectangle_area(place) * sizeof(Rgba));
  if (!gif->covered)
    return fail_memory(file->error);
  for (int y = place.top; y < place.top + place.height; y++)
    memcpy(&gif->covered[rectangle_index(place, place.left, y)],
           &gif->canvas[rectangle_index(canvas, place.left, y)],
           (size_t)place.width * sizeof(Rgba));
  return true;
}

static void dispose(ArtFile *file, const GifFrame *frame) {
  Gif *gif = file->state;
  if (frame->disposal == GIF_KEEP)
    return;

  Rectangle canvas = art_canvas(file);
  Rectangle place = rectangle_overlap(frame->place, canvas);
  size_t row_size = (size_t)place.width * sizeof(Rgba);
  for (int y = place.top; y < place.top + place.height; y++) {
    Rgba *row = &gif->canvas[rectangle_index(canvas, place.left, y)];
    if (gif->covered)
      memcpy(row, &gif->covered[rectangle_index(place, place.left, y)], row_size);
    else
      memset(row, 0, row_size);
  }
  free(gif->covered);
  gif->covered = NULL;
}

static bool read_frame(ArtFile *file, int wanted) {
  Gif *gif = file->state;
  if (!gif->canvas)
    return draw(file, &gif->frames.items[0]);

  for (; gif->drawn <= wanted; gif->drawn++) {
    const GifFrame *frame = &gif->frames.items[gif->drawn];
    if (gif->drawn > 0)
      dispose(file, frame - 1);
    if (frame->disposal == GIF_RESTORE && !save_covered(file, frame))
      return false;
    if (!draw(file, frame))
      return false;
  }

  Bitmap *picture = &file->artwork->picture;
  memcpy(picture->pixels, gif->canvas, bitmap_area(picture) * sizeof(Rgba));
  return true;
}

static void close_gif(ArtFile *file) {
  Gif *gif = file->state;
  if (!gif)
    return;

  int code;
  if (gif->decoder)
    gif->library.DGifCloseFile(gif->decoder, &code);
  free(gif->frames.items);
  free(gif->canvas);
  free(gif->covered);
  free(gif);
}

const ArtFormat gif_format = {"GIF", "a GIF image", matches, open_gif, read_frame, close_gif};
