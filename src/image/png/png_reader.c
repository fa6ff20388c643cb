#include "image/png/png_reader.h"

#include "base/limits.h"
#include "base/path.h"
#include "base/signature.h"
#include "image/png/png_rows.h"
#include "image/raster/icc.h"
#include "image/raster/pixels.h"

#include <math.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

enum { PNG_SIGNATURE_SIZE = 8 };

struct PngReader {
  char *path;
  FILE *file;
  png_structp png;
  png_infop info;
  PngHeader header;
  int passes, rows_read;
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
  (void)png, (void)cause;
}

static bool check_signature(PngReader *reader, Error *error) {
  png_byte start[SIGNATURE_BYTES];
  size_t size = fread(start, 1, PNG_SIGNATURE_SIZE, reader->file);
  if (size == PNG_SIGNATURE_SIZE && !png_sig_cmp(start, 0, size))
    return true;
  size += fread(start + size, 1, sizeof start - size, reader->file);
  if (!size)
    return fail(error, reader->path, "the file is empty, not a PNG image");
  if (size >= 4 && !png_sig_cmp(start, 0, 4))
    return fail(error, reader->path, "the PNG file is damaged: its signature is %s",
                size < PNG_SIGNATURE_SIZE ? "cut short" : "wrong, as after a copy in text mode");
  const char *content = signature_describe(start, size);
  if (!content)
    return fail(error, reader->path, "this is not a PNG image");
  fail(error, reader->path, "this is %s, not a PNG image", content);
  return fail_hint(error, "export it as PNG; renaming a file does not convert it");
}

static bool has_other_primaries(const PngReader *reader) {
  static const double srgb[8] = {0.3127, 0.3290, 0.64, 0.33, 0.30, 0.60, 0.15, 0.06};
  double v[8];
  if (!png_get_cHRM(reader->png, reader->info, v, v + 1, v + 2, v + 3, v + 4, v + 5, v + 6, v + 7))
    return false;
  for (int i = 0; i < 8; i++)
    if (fabs(v[i] - srgb[i]) > 0.005)
      return true;
  return false;
}

static bool describe_colour_space(PngReader *reader, Error *error) {
  char *text = reader->header.colour_space.other;
  char *name;
  size_t room = sizeof reader->header.colour_space.other;
  png_bytep profile;
  png_uint_32 size;
  int compression;
  double gamma;
  if (png_get_valid(reader->png, reader->info, PNG_INFO_sRGB))
    return true;
  if (png_get_iCCP(reader->png, reader->info, &name, &compression, &profile, &size)) {
    bool is_alike;
    if (!icc_is_like_srgb(profile, size, &is_alike, error))
      return false;
    if (!is_alike)
      snprintf(text, room, "a colour profile of its own");
  } else if (png_get_gAMA(reader->png, reader->info, &gamma) && fabs(gamma - 1 / 2.2) > 0.01) {
    snprintf(text, room, "gamma %.2f", 1 / gamma);
  } else if (has_other_primaries(reader)) {
    snprintf(text, room, "primary colours of its own");
  }
  return true;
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

static void fill_table(const PngReader *reader, uint8_t table[256][4]) {
  png_colorp palette = NULL;
  png_bytep alphas = NULL;
  png_color_16p clear = NULL;
  int colours = 0;
  int alpha_count = 0;
  bool is_grey = png_get_color_type(reader->png, reader->info) == PNG_COLOR_TYPE_GRAY;
  png_get_PLTE(reader->png, reader->info, &palette, &colours);
  png_get_tRNS(reader->png, reader->info, &alphas, &alpha_count, &clear);
  for (int i = 0; i < 256; i++) {
    png_color colour = is_grey ? (png_color){i, i, i} : i < colours ? palette[i] : (png_color){0};
    int alpha = is_grey           ? (clear && (clear->gray & 255) == i ? 0 : 255)
                : i < alpha_count ? alphas[i]
                                  : 255;
    memcpy(table[i], (uint8_t[]){colour.red, colour.green, colour.blue, (uint8_t)alpha}, 4);
  }
}

static bool start_decoder(PngReader *reader, Error *error) {
  PngRowSource source = {reader->file, png_get_uint_32(reader->last_read), reader->header.width,
                         png_get_channels(reader->png, reader->info)};
  bool has_clear_colour =
      source.channels == 3 && png_get_valid(reader->png, reader->info, PNG_INFO_tRNS);
  if (png_get_bit_depth(reader->png, reader->info) != 8 || reader->header.interlaced ||
      source.channels == 2 || has_clear_colour || memcmp(reader->last_read + 4, "IDAT", 4) != 0) {
    request_rgba(reader);
    return true;
  }
  if (source.channels == 1)
    fill_table(reader, source.table);
  reader->passes = 1;
  reader->rows = png_rows_new(&source);
  return reader->rows || fail_memory(error);
}

static bool read_header(PngReader *reader, Error *error) {
  reader->error = error;
  reader->png = png_create_read_struct(PNG_LIBPNG_VER_STRING, reader, on_error, on_warning);
  reader->info = reader->png ? png_create_info_struct(reader->png) : NULL;
  if (!reader->info)
    return fail_memory(error);
  if (setjmp(png_jmpbuf(reader->png)))
    return false;
  png_set_read_fn(reader->png, reader, on_read);
  png_set_sig_bytes(reader->png, PNG_SIGNATURE_SIZE);
  png_set_user_limits(reader->png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
  /* Text can unpack to gigabytes, and we have no use for it. */
  png_set_keep_unknown_chunks(reader->png, PNG_HANDLE_CHUNK_NEVER,
                              (png_const_bytep) "tEXt\0zTXt\0iTXt\0sPLT", 4);
  png_read_info(reader->png, reader->info);
  PngHeader *header = &reader->header;
  header->width = (int)png_get_image_width(reader->png, reader->info);
  header->height = (int)png_get_image_height(reader->png, reader->info);
  header->depth = png_get_bit_depth(reader->png, reader->info) == 16 ? 16 : 8;
  header->interlaced = png_get_interlace_type(reader->png, reader->info) != PNG_INTERLACE_NONE;
  if (MAX(header->width, header->height) > LIMIT_IMAGE_SIDE)
    return fail(error, reader->path, "the image is %d x %d, over the limit of %d pixels a side",
                header->width, header->height, LIMIT_IMAGE_SIDE);
  if (!describe_colour_space(reader, error))
    return false;
  return start_decoder(reader, error);
}

PngReader *png_reader_open(const char *path, PngHeader *header, Error *error) {
  PngReader *reader = calloc(1, sizeof *reader);
  bool ok = (reader && (reader->path = strdup(path))) || fail_memory(error);
  if (ok && (reader->file = path_open(path, error)) && check_signature(reader, error) &&
      read_header(reader, error)) {
    *header = reader->header;
    return reader;
  }
  png_reader_close(reader);
  return NULL;
}

static bool is_at_end(const PngReader *reader) {
  return reader->rows_read == reader->header.height * reader->passes;
}

bool png_reader_row(PngReader *reader, void *row, Error *error) {
  reader->error = error;
  reader->rows_read++;
  if (reader->rows) {
    const char *problem = png_rows_next(reader->rows, row);
    if (!problem && is_at_end(reader))
      problem = png_rows_finish(reader->rows);
    if (problem)
      describe_damage(reader, problem);
    return !problem;
  }
  if (setjmp(png_jmpbuf(reader->png)))
    return false;
  png_read_row(reader->png, row, NULL);
  if (is_at_end(reader))
    png_read_end(reader->png, NULL);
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
  uint8_t *pixels = calloc((size_t)header->height, row_size);
  bool ok = pixels || fail_memory(error);
  for (int row = 0; ok && row < header->height * reader->passes; row++)
    ok = png_reader_row(reader, pixels + (size_t)(row % header->height) * row_size, error);
  if (ok)
    return pixels;
  free(pixels);
  return NULL;
}

void png_reader_close(PngReader *reader) {
  if (!reader)
    return;
  png_rows_free(reader->rows);
  png_destroy_read_struct(&reader->png, &reader->info, NULL);
  if (reader->file)
    fclose(reader->file);
  free(reader->path);
  free(reader);
}

bool png_read_header(const char *path, PngHeader *header, Error *error) {
  PngReader *reader = png_reader_open(path, header, error);
  bool ok = reader != NULL;
  png_reader_close(reader);
  return ok;
}

bool png_verify(const char *path, PngHeader *header, Error *error) {
  PngReader *reader = png_reader_open(path, header, error);
  bool ok = reader != NULL;
  for (int row = 0; ok && row < header->height * reader->passes; row++)
    ok = png_reader_row(reader, NULL, error);
  png_reader_close(reader);
  return ok;
}
