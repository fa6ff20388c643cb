/* libpng reads the header, and also the rows unless png_rows.c can. */
#include "image/png/png_reader.h"

#include "base/limits.h"
#include "base/pages.h"
#include "base/path.h"
#include "base/signature.h"
#include "image/png/png_metadata.h"
#include "image/png/png_rows.h"
#include "image/raster/pixels.h"

#include <assert.h>
#include <errno.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

/* The signature's first four bytes name the format, and the rest detect a copy in text mode. */
enum { PNG_SIGNATURE_SIZE = 8, PNG_NAME_SIZE = 4 };

struct PngReader {
  char *path;
  FILE *file;
  png_structp png;
  png_infop info;
  PngHeader header;
  Bytes profile;
  bool lacked_memory;    /* for a chunk, which libpng then drops with only a warning */
  int passes;            /* over the rows: 7 if interlaced, else 1 */
  int rows_read;         /* in all passes */
  png_byte last_read[8]; /* after the header, the size and type of the first IDAT */
  PngRows *rows;         /* if set, it decodes in place of libpng */
  Error *error;          /* of the call in progress, for libpng's callbacks */
};

static void describe_damage(const PngReader *reader, const char *cause) {
  if (feof(reader->file))
    fail(reader->error, reader->path, "the PNG file is cut short");
  else if (ferror(reader->file))
    fail_errno(reader->error, reader->path, "cannot read");
  else if (strcasestr(cause, "memory"))
    fail_memory(reader->error);
  else
    fail(reader->error, reader->path, "the PNG file is damaged: %s", cause);
}

static void on_error(png_structp png, const char *cause) {
  describe_damage(png_get_error_ptr(png), cause);
  png_longjmp(png, 1);
}

static void on_read(png_structp png, png_bytep bytes, size_t size) {
  PngReader *reader = png_get_io_ptr(png);
  if (fread(bytes, 1, size, reader->file) != size)
    png_error(png, "it cannot be read");
  if (size == sizeof reader->last_read)
    memcpy(reader->last_read, bytes, size);
}

/* libpng warns of flaws in chunks that do not change the pixels. */
static void on_warning(png_structp png, const char *cause) {
  PngReader *reader = png_get_error_ptr(png);
  reader->lacked_memory |= errno == ENOMEM && strcasestr(cause, "memory");
}

static bool check_signature(PngReader *reader, Error *error) {
  png_byte start[SIGNATURE_BYTES];
  size_t size = fread(start, 1, PNG_SIGNATURE_SIZE, reader->file);
  if (size == PNG_SIGNATURE_SIZE && !png_sig_cmp(start, 0, size))
    return true;

  size += fread(start + size, 1, sizeof start - size, reader->file);
  if (!size)
    return fail(error, reader->path, "the file is empty, not a PNG image");
  if (size >= PNG_NAME_SIZE && !png_sig_cmp(start, 0, PNG_NAME_SIZE))
    return fail(error, reader->path, "the PNG file is damaged: its signature is %s",
                size < PNG_SIGNATURE_SIZE ? "cut short" : "wrong, as after a copy in text mode");

  const char *content = signature_describe(start, size);
  if (content)
    fail(error, reader->path, "this is %s, not a PNG image", content);
  else
    fail(error, reader->path, "this is not a PNG image");
  return fail_hint(
      error, "\"lilac convert ART OUT.png\" makes a PNG of most art; renaming a file does not");
}

static bool read_metadata(PngReader *reader, Error *error) {
  png_unknown_chunkp kept;
  int count = png_get_unknown_chunks(reader->png, reader->info, &kept);
  PngMetadataChunks chunks = {
      .is_grey = !(png_get_color_type(reader->png, reader->info) & PNG_COLOR_MASK_COLOR)};
  for (int i = 0; i < count; i++)
    png_metadata_collect(&chunks, (const char *)kept[i].name,
                         (PngChunkData){kept[i].data, kept[i].size});

  ColourSpace *space = &reader->header.colour_space;
  reader->header.frame_count = png_metadata_frame_count(&chunks);
  reader->header.resolution = png_metadata_resolution(&chunks);
  bool ok = png_metadata_colours(&chunks, space, &reader->header.has_unusable_profile, error);
  reader->profile = space->profile;
  space->profile = (Bytes){0};
  return ok;
}

const Bytes *png_reader_profile(const PngReader *reader) {
  return &reader->profile;
}

static void request_rgba(PngReader *reader) {
  png_set_expand(reader->png);
  png_set_gray_to_rgb(reader->png);
  png_set_add_alpha(reader->png, 0xffff, PNG_FILLER_AFTER);
  if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)
    png_set_swap(reader->png);

  reader->passes = png_set_interlace_handling(reader->png);
  png_read_update_info(reader->png, reader->info);
}

static void fill_grey_table(const PngReader *reader, uint8_t table[256][4]) {
  png_color_16p clear = NULL;
  png_get_tRNS(reader->png, reader->info, NULL, NULL, &clear);

  for (int i = 0; i < 256; i++) {
    bool is_clear = clear && (clear->gray & 255) == i;
    memset(table[i], i, 3);
    table[i][3] = is_clear ? 0 : 255;
  }
}

/* As in libpng, an index past the palette's end is black. */
static void fill_palette_table(const PngReader *reader, uint8_t table[256][4]) {
  png_colorp palette = NULL;
  int colour_count = 0;
  png_get_PLTE(reader->png, reader->info, &palette, &colour_count);

  png_bytep alphas = NULL;
  int alpha_count = 0;
  png_get_tRNS(reader->png, reader->info, &alphas, &alpha_count, NULL);

  for (int i = 0; i < 256; i++) {
    png_color colour = i < colour_count ? palette[i] : (png_color){0};
    table[i][0] = colour.red;
    table[i][1] = colour.green;
    table[i][2] = colour.blue;
    table[i][3] = i < alpha_count ? alphas[i] : 255;
  }
}

static bool needs_libpng(const PngReader *reader) {
  if (png_get_bit_depth(reader->png, reader->info) != 8 || reader->header.interlaced)
    return true;

  int type = png_get_color_type(reader->png, reader->info);
  if (type == PNG_COLOR_TYPE_GRAY_ALPHA)
    return true;
  if (type == PNG_COLOR_TYPE_RGB && png_get_valid(reader->png, reader->info, PNG_INFO_tRNS))
    return true;

  /* We can take over only if libpng stopped at the start of the data. */
  return memcmp(reader->last_read + 4, "IDAT", 4) != 0;
}

static bool start_decoder(PngReader *reader, Error *error) {
  if (needs_libpng(reader)) {
    request_rgba(reader);
    return true;
  }

  PngRowSource source = {.file = reader->file,
                         .chunk_size = png_get_uint_32(reader->last_read),
                         .width = reader->header.width,
                         .channels = png_get_channels(reader->png, reader->info)};
  int type = png_get_color_type(reader->png, reader->info);
  if (type == PNG_COLOR_TYPE_GRAY)
    fill_grey_table(reader, source.table);
  else if (type == PNG_COLOR_TYPE_PALETTE)
    fill_palette_table(reader, source.table);

  reader->passes = 1;
  reader->rows = png_rows_new(&source);
  if (!reader->rows)
    return fail_memory(error);
  return true;
}

static void configure_libpng(PngReader *reader) {
  png_set_read_fn(reader->png, reader, on_read);
  png_set_sig_bytes(reader->png, PNG_SIGNATURE_SIZE);

  /* We check the size ourselves, with a better message. */
  png_set_user_limits(reader->png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);

  /* Text can unpack to gigabytes, and we have no use for it. */
  png_set_keep_unknown_chunks(reader->png, PNG_HANDLE_CHUNK_NEVER,
                              (png_const_bytep) "tEXt\0zTXt\0iTXt\0sPLT", 4);
  png_set_keep_unknown_chunks(reader->png, PNG_HANDLE_CHUNK_ALWAYS,
                              (png_const_bytep)PNG_METADATA_TYPES, PNG_METADATA_TYPE_COUNT);
}

static bool read_header(PngReader *reader, Error *error) {
  reader->error = error;
  reader->png = png_create_read_struct(PNG_LIBPNG_VER_STRING, reader, on_error, on_warning);
  if (!reader->png)
    return fail_memory(error);
  reader->info = png_create_info_struct(reader->png);
  if (!reader->info)
    return fail_memory(error);

  if (setjmp(png_jmpbuf(reader->png)))
    return false;
  configure_libpng(reader);
  errno = 0;
  png_read_info(reader->png, reader->info);
  if (reader->lacked_memory)
    return fail_memory(error);

  PngHeader *header = &reader->header;
  header->width = (int)png_get_image_width(reader->png, reader->info);
  header->height = (int)png_get_image_height(reader->png, reader->info);
  header->depth = png_get_bit_depth(reader->png, reader->info) == 16 ? 16 : 8;
  header->interlaced = png_get_interlace_type(reader->png, reader->info) != PNG_INTERLACE_NONE;
  if (MAX(header->width, header->height) > LIMIT_IMAGE_SIDE)
    return fail(error, reader->path, "the image is %d x %d, over the limit of %d pixels a side",
                header->width, header->height, LIMIT_IMAGE_SIDE);

  if (!read_metadata(reader, error))
    return false;
  return start_decoder(reader, error);
}

static bool start(PngReader *reader, const char *path, Error *error) {
  reader->path = strdup(path);
  if (!reader->path)
    return fail_memory(error);
  if (!check_signature(reader, error))
    return false;
  return read_header(reader, error);
}

/* Takes the file over. */
static PngReader *open_stream(FILE *file, const char *path, PngHeader *header, Error *error) {
  PngReader *reader = calloc(1, sizeof *reader);
  if (!reader) {
    fclose(file);
    fail_memory(error);
    return NULL;
  }

  reader->file = file;
  if (!start(reader, path, error)) {
    png_reader_close(reader);
    return NULL;
  }
  *header = reader->header;
  return reader;
}

PngReader *png_reader_open(const char *path, PngHeader *header, Error *error) {
  FILE *file = path_open(path, error);
  return file ? open_stream(file, path, header, error) : NULL;
}

PngReader *png_reader_open_memory(const char *path, const void *bytes, size_t size,
                                  PngHeader *header, Error *error) {
  FILE *file = fmemopen((void *)bytes, size, "rb");
  if (!file) {
    fail_memory(error);
    return NULL;
  }
  return open_stream(file, path, header, error);
}

static bool is_at_end(const PngReader *reader) {
  return reader->rows_read == reader->header.height * reader->passes;
}

static bool read_row_directly(PngReader *reader, void *row) {
  const char *problem = png_rows_next(reader->rows, row);
  if (!problem && is_at_end(reader))
    problem = png_rows_finish(reader->rows);
  if (problem)
    describe_damage(reader, problem);
  return !problem;
}

static bool read_row_by_libpng(PngReader *reader, void *row) {
  if (setjmp(png_jmpbuf(reader->png)))
    return false;
  png_read_row(reader->png, row, NULL);
  if (is_at_end(reader))
    png_read_end(reader->png, NULL);
  return true;
}

bool png_reader_row(PngReader *reader, void *row, Error *error) {
  reader->error = error;
  reader->rows_read++;
  if (reader->rows)
    return read_row_directly(reader, row);
  return read_row_by_libpng(reader, row);
}

/* Each pass of an interlaced image adds pixels to the same rows. With NULL, all are skipped. */
static bool read_all_rows(PngReader *reader, uint8_t *pixels, size_t row_size, Error *error) {
  assert(reader->rows_read == 0);
  for (int pass = 0; pass < reader->passes; pass++) {
    for (int y = 0; y < reader->header.height; y++) {
      uint8_t *row = pixels ? pixels + (size_t)y * row_size : NULL;
      if (!png_reader_row(reader, row, error))
        return false;
    }
  }
  return true;
}

void *png_reader_whole(PngReader *reader, Error *error) {
  const PngHeader *header = &reader->header;
  if ((int64_t)header->width * header->height > (int64_t)LIMIT_WHOLE_IMAGE_MEGAPIXELS << 20) {
    fail(error, reader->path,
         "the image is %d x %d, over the limit of %d megapixels for an image held whole",
         header->width, header->height, LIMIT_WHOLE_IMAGE_MEGAPIXELS);
    message_hint(error, "a frame saved without interlacing streams, and has no such limit");
    return NULL;
  }

  size_t row_size = (size_t)header->width * rgba_size(header->depth);
  uint8_t *pixels = pages_allocate((size_t)header->height, row_size);
  if (!pixels) {
    fail_memory(error);
    return NULL;
  }

  if (!read_all_rows(reader, pixels, row_size, error)) {
    free(pixels);
    return NULL;
  }
  return pixels;
}

void png_reader_close(PngReader *reader) {
  if (!reader)
    return;

  png_rows_free(reader->rows);
  png_destroy_read_struct(&reader->png, &reader->info, NULL);
  fclose(reader->file);
  free(reader->profile.items);
  free(reader->path);
  free(reader);
}

bool png_verify(const char *path, PngHeader *header, Error *error) {
  PngReader *reader = png_reader_open(path, header, error);
  if (!reader)
    return false;

  bool ok = read_all_rows(reader, NULL, 0, error);
  png_reader_close(reader);
  return ok;
}
