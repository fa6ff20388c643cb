/* A frame: a PNG of the output's size, decoded a band at a time. */
#include "render/resources/frame.h"

#include "image/raster/pixels.h"
#include "render/resources/kinds.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  PngReader *reader;
  int next_y;
  uint8_t *whole; /* an interlaced image, which cannot stream */
  uint8_t *row;   /* a full row, for a preview to pick from */
} Frame;

static size_t row_size(const Resource *resource) {
  return (size_t)resource->width * resource->fill_bytes;
}

bool frame_check_size(const Resource *resource, const PngHeader *image, Error *error) {
  if (image->width == resource->width && image->height == resource->height)
    return true;
  fail(error, resource->path, "the image is %d x %d, but the output is %d x %d", image->width,
       image->height, resource->width, resource->height);
  if (!resource->origin.text)
    return false;
  return fail_hint(error, "write %%width %d; %%height %d; or %s", image->width, image->height,
                   resource->kind == &frame_resource ? "declare it as a texture to tile it"
                                                     : "resize the image");
}

bool frame_open(Resource *resource, const Reporter *reporter, Error *error) {
  (void)reporter;
  Frame *frame = resource->state = calloc(1, sizeof *frame);
  if (!frame)
    return fail_memory(error);
  PngHeader header;
  PngHeader *image = &header;
  frame->reader = png_reader_open(resource->path, &header, error);
  if (!frame->reader || !frame_check_size(resource, image, error))
    return false;
  resource->depth = header.depth;
  resource->colour_space = header.colour_space;
  resource->fill_bytes = rgba_size(image->depth);
  resource->fills_in_order = !image->interlaced;
  if (image->interlaced)
    return (frame->whole = png_reader_whole(frame->reader, error)) != NULL;
  frame->row = malloc(row_size(resource));
  return frame->row || fail_memory(error);
}

static bool skip_to(Frame *frame, int y, Error *error) {
  for (; frame->next_y < y; frame->next_y++)
    if (!png_reader_row(frame->reader, NULL, error))
      return false;
  return true;
}

static bool read_row(Frame *frame, int y, void *row, Error *error) {
  if (!skip_to(frame, y, error))
    return false;
  frame->next_y++;
  return png_reader_row(frame->reader, row, error);
}

bool frame_fill(Resource *resource, const Band *band, void *data, Error *error) {
  Frame *frame = resource->state;
  size_t step = (size_t)band->grid.step;
  size_t columns = (size_t)grid_columns(band->grid);
  size_t size = resource->fill_bytes;
  uint8_t *to = data;
  int end = band->first_row + band->rows;
  for (int row = band->first_row; row < end; row++, to += columns * size) {
    int y = row * band->grid.step;
    uint8_t *from = frame->whole ? frame->whole + y * row_size(resource)
                    : step > 1   ? frame->row
                                 : to;
    if (!frame->whole && !read_row(frame, y, from, error))
      return false;
    for (size_t i = 0; from != to && i < columns; i++)
      memcpy(to + i * size, from + i * step * size, size);
  }
  /* A preview reads to the end too, so that it refuses the same damaged files. */
  return frame->whole || end < grid_rows(band->grid) || skip_to(frame, resource->height, error);
}

const void *frame_pixels(const Resource *resource, const FilledBand *filled, Span span,
                         void *scratch) {
  (void)scratch;
  return (const uint8_t *)filled->data[resource->index] +
         band_offset(&filled->band, span) * resource->fill_bytes;
}

void frame_close(Resource *resource) {
  Frame *frame = resource->state;
  if (!frame)
    return;
  png_reader_close(frame->reader);
  free(frame->whole);
  free(frame->row);
  free(frame);
}

const ResourceKind frame_resource = {
    .operation = "frame",
    .type = "image",
    .noun = "a frame",
    .format = "PNG",
    .ending = ".png",
    .open = frame_open,
    .fill = frame_fill,
    .pixels = frame_pixels,
    .close = frame_close,
};
