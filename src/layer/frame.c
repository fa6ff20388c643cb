/* A frame: a PNG of the output's size, decoded a band at a time. */
#include "layer/frame.h"

#include "image/pixels.h"
#include "layer/kinds.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  PngReader *reader;
  int next_y;
  uint8_t *whole; /* an interlaced image, which cannot stream */
  uint8_t *row;   /* a full row, for a preview to pick from */
} Frame;

static size_t row_size(const Layer *layer) { return (size_t)layer->width * layer->fill_bytes; }

bool frame_check_size(const Layer *layer, const PngHeader *image, Error *error) {
  if (image->width == layer->width && image->height == layer->height) return true;
  fail(error, layer->path, "the image is %d x %d, but the output is %d x %d", image->width,
       image->height, layer->width, layer->height);
  if (!layer->origin.text) return false;
  return fail_hint(error, "write %%width %d; %%height %d; or %s", image->width, image->height,
                   layer->kind == &frame_layer ? "declare it as a texture to tile it"
                                               : "resize the image");
}

bool frame_open(Layer *layer, Error *error) {
  Frame *frame = layer->state = calloc(1, sizeof *frame);
  if (!frame) return fail_memory(error);
  const PngHeader *image = &layer->image;
  frame->reader = png_reader_open(layer->path, &layer->image, error);
  if (!frame->reader || !frame_check_size(layer, image, error)) return false;
  layer->fill_bytes = rgba_size(image->depth);
  layer->fills_in_order = !image->interlaced;
  if (image->interlaced) return (frame->whole = png_reader_whole(frame->reader, error)) != NULL;
  frame->row = malloc(row_size(layer));
  return frame->row || fail_memory(error);
}

static bool skip_to(Frame *frame, int y, Error *error) {
  for (; frame->next_y < y; frame->next_y++)
    if (!png_reader_row(frame->reader, NULL, error)) return false;
  return true;
}

static bool read_row(Frame *frame, int y, void *row, Error *error) {
  if (!skip_to(frame, y, error)) return false;
  frame->next_y++;
  return png_reader_row(frame->reader, row, error);
}

bool frame_fill(Layer *layer, const Band *band, void *data, Error *error) {
  Frame *frame = layer->state;
  size_t step = (size_t)band->grid.step, columns = (size_t)grid_columns(band->grid);
  size_t size = layer->fill_bytes;
  uint8_t *to = data;
  int end = band->first_row + band->rows;
  for (int row = band->first_row; row < end; row++, to += columns * size) {
    int y = row * band->grid.step;
    uint8_t *from = frame->whole ? frame->whole + y * row_size(layer) : step > 1 ? frame->row : to;
    if (!frame->whole && !read_row(frame, y, from, error)) return false;
    for (size_t i = 0; from != to && i < columns; i++)
      memcpy(to + i * size, from + i * step * size, size);
  }
  /* A preview reads to the end too, so that it refuses the same damaged files. */
  return frame->whole || end < grid_rows(band->grid) || skip_to(frame, layer->height, error);
}

const void *frame_pixels(const Layer *layer, const FilledBand *filled, Span span, void *scratch) {
  (void)scratch;
  return (const uint8_t *)filled->data[layer->index] +
         band_offset(&filled->band, span) * layer->fill_bytes;
}

void frame_close(Layer *layer) {
  Frame *frame = layer->state;
  if (!frame) return;
  png_reader_close(frame->reader);
  free(frame->whole);
  free(frame->row);
  free(frame);
}

const LayerKind frame_layer = {
    .operation = "frame",
    .type = "image",
    .noun = "a frame",
    .needs_png = true,
    .open = frame_open,
    .fill = frame_fill,
    .pixels = frame_pixels,
    .close = frame_close,
};
