/* JPEG, by libjpeg-turbo. Left to itself, it fills what is cut or corrupt with grey and only warns,
 * so we stop at every warning but those known to be harmless. */
#include "base/big_endian.h"
#include "base/library.h"
#include "base/limits.h"
#include "image/formats/jpeg_metadata.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* In this order, since each needs what comes before it. */
#include <jpeglib.h>

#include <jerror.h>

// clang-format off
#define JPEG_FUNCTIONS(F) \
  F(jpeg_std_error) F(jpeg_CreateDecompress) F(jpeg_destroy_decompress) F(jpeg_mem_src) \
  F(jpeg_set_marker_processor) F(jpeg_read_header) F(jpeg_has_multiple_scans) \
  F(jpeg_start_decompress) F(jpeg_read_scanlines) F(jpeg_finish_decompress)
// clang-format on
LIBRARY_TABLE(JpegLibrary, JPEG_FUNCTIONS);

enum { JFIF_NO_UNIT, JFIF_INCH, JFIF_CENTIMETRE };

typedef struct {
  ArtFile *file;
  JpegLibrary library;
  struct jpeg_decompress_struct decoder;
  struct jpeg_error_mgr errors;
  struct jpeg_progress_mgr progress;
  jmp_buf escape; /* taken once the file's error is filled in */

  JpegMetadata metadata;
  bool is_past_header;
  bool notices_lack; /* the decoder will say so if it needs more bits than there are */
  bool has_run_out;  /* of bytes */
  bool has_stray_data;
} Jpeg;

static bool jpeg_matches(const uint8_t *head, size_t size) {
  return size >= 3 && !memcmp(head, "\xff\xd8\xff", 3);
}

static void describe_place(const Jpeg *jpeg, char *place, size_t size) {
  const struct jpeg_decompress_struct *decoder = &jpeg->decoder;
  if (!jpeg->is_past_header)
    snprintf(place, size, "its header");
  else if (decoder->progressive_mode || decoder->input_scan_number > 1)
    snprintf(place, size, "scan %d", decoder->input_scan_number);
  else
    snprintf(place, size, "its pixels, after row %u of %u", decoder->output_scanline,
             decoder->image_height);
}

/* NULL unless the error is about a sound file that the library cannot read. */
static const char *unsupported_kind(int code) {
  switch (code) {
  case JERR_BAD_PRECISION:
    return "does not have 8 bits a sample";
  case JERR_SOF_UNSUPPORTED:
    return "is lossless or hierarchical";
  case JERR_CONVERSION_NOTIMPL:
    return "is not grey, RGB or CMYK";
  case JERR_FRACT_SAMPLE_NOTIMPL:
    return "has fractional subsampling";
  case JERR_IMAGE_TOO_BIG:
    return "is over 65500 pixels a side";
  default:
    return NULL;
  }
}

static void describe_failure(Jpeg *jpeg) {
  ArtFile *file = jpeg->file;
  char place[64];
  describe_place(jpeg, place, sizeof place);
  const char *kind = unsupported_kind(jpeg->errors.msg_code);

  if (jpeg->errors.msg_code == JERR_OUT_OF_MEMORY) {
    fail_memory(file->error);
  } else if (jpeg->has_run_out) {
    art_cut_short(file, "%s", place);
  } else if (kind) {
    fail(file->error, file->path, "this JPEG file %s, which Lilac cannot read", kind);
    message_hint(file->error, "export it as PNG, or as an ordinary JPEG");
  } else {
    char cause[JMSG_LENGTH_MAX];
    jpeg->errors.format_message((j_common_ptr)&jpeg->decoder, cause);
    art_damaged(file, "in %s: %s", place, cause);
  }
}

static _Noreturn void on_error(j_common_ptr decoder) {
  Jpeg *jpeg = decoder->client_data;
  describe_failure(jpeg);
  longjmp(jpeg->escape, 1);
}

/* Whether the bytes that the decoder has just skipped are all zero, as cameras pad their scans. */
static bool skipped_only_padding(const Jpeg *jpeg) {
  if (jpeg->has_run_out)
    return false;
  size_t end = jpeg->file->size - jpeg->decoder.src->bytes_in_buffer;
  size_t count = MIN((size_t)jpeg->errors.msg_parm.i[0], end);
  for (size_t at = end - count; at < end; at++) {
    if (jpeg->file->bytes[at])
      return false;
  }
  return true;
}

static void on_message(j_common_ptr decoder, int level) {
  Jpeg *jpeg = decoder->client_data;
  bool is_warning = level < 0;
  if (!is_warning)
    return;

  switch (jpeg->errors.msg_code) {
  case JWRN_JFIF_MAJOR:
  case JWRN_ADOBE_XFORM:
  case JWRN_NOT_SEQUENTIAL: /* Samsung's phones leave unused fields of a scan's header zero */
    return;
  case JWRN_EXTRANEOUS_DATA:
    /* After a scan it may be a scanner's habit, or what is left when damage ends the scan early. */
    jpeg->has_stray_data |= jpeg->is_past_header && !skipped_only_padding(jpeg);
    return;
  case JWRN_JPEG_EOF:
    /* Perhaps only the end marker is missing. */
    jpeg->has_run_out = true;
    if (jpeg->notices_lack)
      return;
    break;
  default:
    break;
  }
  on_error(decoder);
}

/* A scan of a few bytes can cost a pass over the whole picture. */
static void on_progress(j_common_ptr decoder) {
  Jpeg *jpeg = decoder->client_data;
  if (jpeg->decoder.input_scan_number <= LIMIT_JPEG_SCANS)
    return;

  ArtFile *file = jpeg->file;
  fail(file->error, file->path, "the JPEG file has more scans than the limit of %d",
       LIMIT_JPEG_SCANS);
  message_hint(file->error, "export it as PNG, or as a baseline JPEG");
  longjmp(jpeg->escape, 1);
}

/* The library could keep these segments, but its time grows with the square of their number. */
static boolean on_segment(j_decompress_ptr decoder) {
  enum { LENGTH_BYTES = 2 }; /* which the length counts too */
  Jpeg *jpeg = decoder->client_data;
  struct jpeg_source_mgr *source = decoder->src;
  size_t size = LENGTH_BYTES;
  if (source->bytes_in_buffer >= size)
    size = MAX(size, (size_t)get_big_endian(source->next_input_byte, LENGTH_BYTES));
  if (source->bytes_in_buffer < size) {
    jpeg->has_run_out = true;
    on_error((j_common_ptr)decoder);
  }

  if (!jpeg->is_past_header)
    jpeg_metadata_take(&jpeg->metadata, source->next_input_byte + LENGTH_BYTES,
                       size - LENGTH_BYTES);
  source->next_input_byte += size;
  source->bytes_in_buffer -= size;
  return TRUE;
}

static void read_header(Jpeg *jpeg) {
  const JpegLibrary *library = &jpeg->library;
  struct jpeg_decompress_struct *decoder = &jpeg->decoder;
  decoder->client_data = jpeg;
  decoder->err = library->jpeg_std_error(&jpeg->errors);
  jpeg->errors.error_exit = on_error;
  jpeg->errors.emit_message = on_message;
  library->jpeg_CreateDecompress(decoder, JPEG_LIB_VERSION, sizeof *decoder);

  jpeg->progress.progress_monitor = on_progress;
  decoder->progress = &jpeg->progress;
  library->jpeg_mem_src(decoder, jpeg->file->bytes, jpeg->file->size);
  library->jpeg_set_marker_processor(decoder, JPEG_APP0 + 1, on_segment);
  library->jpeg_set_marker_processor(decoder, JPEG_APP0 + 2, on_segment);
  library->jpeg_read_header(decoder, TRUE);

  jpeg->is_past_header = true;
  jpeg->notices_lack = !decoder->arith_code && !library->jpeg_has_multiple_scans(decoder);
}

/* With Huffman codes, each block of each component takes a bit at least. */
static bool check_enough_bytes(Jpeg *jpeg) {
  const struct jpeg_decompress_struct *decoder = &jpeg->decoder;
  uint64_t blocks = 0;
  for (int i = 0; i < decoder->num_components; i++) {
    const jpeg_component_info *component = &decoder->comp_info[i];
    blocks += (uint64_t)component->width_in_blocks * component->height_in_blocks;
  }

  /* A picture that is over the limit has a better message to come. */
  bool is_within_limit = (int64_t)decoder->image_width * decoder->image_height <= LIMIT_ART_PIXELS;
  if (is_within_limit && !decoder->arith_code && blocks / 8 > decoder->src->bytes_in_buffer)
    return art_cut_short(jpeg->file, "its pixels: %zu bytes cannot hold %u x %u",
                         decoder->src->bytes_in_buffer, decoder->image_width,
                         decoder->image_height);
  return true;
}

/* A component gets its table with its first scan. One that had none would be flat grey. */
static bool check_every_component_came(Jpeg *jpeg) {
  for (int i = 0; i < jpeg->decoder.num_components; i++) {
    if (!jpeg->decoder.comp_info[i].quant_table)
      return art_damaged(jpeg->file, "colour component %d is in none of its scans", i + 1);
  }
  return true;
}

static bool is_cmyk(const Jpeg *jpeg) {
  return jpeg->decoder.jpeg_color_space == JCS_CMYK || jpeg->decoder.jpeg_color_space == JCS_YCCK;
}

static bool read_pixels(Jpeg *jpeg) {
  struct jpeg_decompress_struct *decoder = &jpeg->decoder;
  if (!check_enough_bytes(jpeg))
    return false;
  if (!art_set_canvas(jpeg->file, decoder->image_width, decoder->image_height, 8))
    return false;

  /* With several scans, this reads them all. */
  decoder->out_color_space = is_cmyk(jpeg) ? JCS_CMYK : JCS_EXT_RGBA;
  jpeg->library.jpeg_start_decompress(decoder);
  if (!check_every_component_came(jpeg))
    return false;

  const Bitmap *picture = &jpeg->file->artwork->picture;
  assert(decoder->output_components == 4 && (int)decoder->output_width == picture->width);
  while (decoder->output_scanline < decoder->output_height) {
    JSAMPROW row = bitmap_address(picture, 0, (int)decoder->output_scanline);
    jpeg->library.jpeg_read_scanlines(decoder, &row, 1);
  }
  jpeg->library.jpeg_finish_decompress(decoder);
  return true;
}

/* Nothing that this calls may hold memory of its own across a call of the library. */
static bool decode(Jpeg *jpeg) {
  if (setjmp(jpeg->escape))
    return false;
  read_header(jpeg);
  return read_pixels(jpeg);
}

static void warn_of_flaws(const Jpeg *jpeg) {
  if (jpeg->has_stray_data)
    art_remark(jpeg->file, MESSAGE_WARNING,
               "the JPEG file has stray bytes after a scan, so its picture may be damaged");
  else if (jpeg->has_run_out)
    art_remark(jpeg->file, MESSAGE_WARNING,
               "the JPEG file lacks its end marker, but all its pixels are there");
}

/* JFIF's if it has a unit, since programs that know nothing of Exif pass on an old one. */
static Resolution resolution_of(const Jpeg *jpeg) {
  enum { CENTIMETRES_IN_A_METRE = 100 };
  const struct jpeg_decompress_struct *decoder = &jpeg->decoder;
  uint32_t across = decoder->X_density;
  uint32_t down = decoder->Y_density;
  Resolution of_exif = jpeg->metadata.exif.resolution;
  if (!decoder->saw_JFIF_marker || !across || !down)
    return of_exif;

  if (decoder->density_unit == JFIF_INCH)
    return resolution_per_inch(across, down);
  if (decoder->density_unit == JFIF_CENTIMETRE)
    return (Resolution){across * CENTIMETRES_IN_A_METRE, down * CENTIMETRES_IN_A_METRE};
  if (decoder->density_unit == JFIF_NO_UNIT && across != down && !of_exif.across)
    return (Resolution){across, down, .is_ratio = true};
  return of_exif;
}

/* Adobe's programs store 255 for no ink, and so does whatever else writes their marker. */
static void invert_inks(Bitmap *picture) {
  uint8_t *samples = picture->pixels;
  size_t count = 4 * bitmap_area(picture);
  for (size_t i = 0; i < count; i++)
    samples[i] = (uint8_t)~samples[i];
}

static bool apply_profile(const Jpeg *jpeg, const Bytes *profile) {
  ArtFile *file = jpeg->file;
  if (is_cmyk(jpeg)) {
    if (jpeg->decoder.saw_Adobe_marker)
      invert_inks(&file->artwork->picture);
    return art_convert_cmyk(file, &file->artwork->picture, profile->count ? profile->items : NULL,
                            profile->count);
  }

  if (!jpeg->metadata.has_profile)
    return true;
  /* One with a piece missing is empty, and so gets the warning of any that is unusable. */
  const char *bytes = profile->count ? profile->items : "";
  if (jpeg->decoder.jpeg_color_space == JCS_GRAYSCALE)
    return art_take_profile(file, bytes, profile->count);
  return art_take_rgb_profile(file, bytes, profile->count);
}

static bool apply_metadata(const Jpeg *jpeg) {
  ArtFile *file = jpeg->file;
  Bytes profile = {0};
  bool ok = jpeg_metadata_profile(&jpeg->metadata, &profile, file->error);
  if (ok)
    ok = apply_profile(jpeg, &profile);
  free(profile.items);
  if (!ok)
    return false;

  Orientation orientation = jpeg->metadata.exif.orientation;
  file->artwork->resolution = resolution_of(jpeg);
  exif_turn_resolution(file, orientation);
  return exif_turn_picture(file, orientation);
}

static bool jpeg_open(ArtFile *file) {
  Jpeg jpeg = {.file = file};
  if (!load_JpegLibrary(&jpeg.library, JPEG_SONAME, "read JPEG", file->error))
    return false;

  bool ok = decode(&jpeg);
  if (ok) {
    warn_of_flaws(&jpeg);
    ok = apply_metadata(&jpeg);
  }
  jpeg.library.jpeg_destroy_decompress(&jpeg.decoder);
  return ok;
}

const ArtFormat jpeg_format = {"JPEG", "a JPEG image", jpeg_matches, jpeg_open};
