/* From an SVG file's bytes, perhaps packed by gzip and in any encoding, to a Text. */
#include "image/formats/svg.h"

#include "base/limits.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <strings.h>
#define ZLIB_CONST
#include <zlib.h>

enum { LONGEST_ENCODING = 40 };

static const size_t size_limit = (size_t)LIMIT_SVG_MIB << 20;

static bool refuse_size(ArtFile *file) {
  fail(file->error, file->path, "the SVG's text is over the limit of %d MiB", LIMIT_SVG_MIB);
  return fail_hint(file->error, "export it as PNG");
}

static bool inflate_all(ArtFile *file, z_stream *stream, char *into, size_t *size) {
  uint8_t block[1 << 15];
  for (*size = 0;;) {
    stream->next_out = block;
    stream->avail_out = sizeof block;
    int status = inflate(stream, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR)
      return fail_memory(file->error);
    if (status == Z_BUF_ERROR)
      return art_cut_short(file, "its gzip packing");
    if (status != Z_OK && status != Z_STREAM_END)
      return art_damaged(file, "its gzip packing is wrong near byte %zu",
                         (size_t)(stream->next_in - file->bytes));

    size_t made = sizeof block - stream->avail_out;
    if (into)
      memcpy(into + *size, block, made);
    *size += made;
    if (*size > size_limit)
      return refuse_size(file);

    /* A gzip file may be several, end to end. */
    if (status == Z_STREAM_END && !svg_is_packed(stream->next_in, stream->avail_in))
      return true;
    if (status == Z_STREAM_END)
      inflateReset(stream);
  }
}

/* With nowhere to put the bytes, it only counts them. */
static bool unpack_into(ArtFile *file, char *into, size_t *size) {
  enum { WITH_GZIP_HEADER = 16 };
  z_stream stream = {.next_in = file->bytes, .avail_in = (uInt)file->size};
  if (inflateInit2(&stream, MAX_WBITS + WITH_GZIP_HEADER) != Z_OK)
    return fail_memory(file->error);
  bool ok = inflate_all(file, &stream, into, size);
  inflateEnd(&stream);
  return ok;
}

/* It counts first, so that a file that is too large is refused before anything is allocated. */
static bool unpack(ArtFile *file, Bytes *unpacked) {
  size_t size;
  if (!unpack_into(file, NULL, &size))
    return false;
  unpacked->items = malloc(size + 1);
  if (!unpacked->items)
    return fail_memory(file->error);
  return unpack_into(file, unpacked->items, &unpacked->count);
}

/* Leaves the name empty for what text_decode reads by itself. A byte-order mark outranks the
 * declaration, and so does being readable as ASCII: editors convert a file and leave that alone. */
static void find_encoding(SvgSpan bytes, char name[LONGEST_ENCODING]) {
  enum { LONGEST_DECLARATION = 200 };
  char start[LONGEST_DECLARATION + 1] = {0};
  memcpy(start, bytes.start, MIN(bytes.size, LONGEST_DECLARATION));
  name[0] = 0;
  if (bytes.size >= 2 && !start[0] != !start[1]) {
    memcpy(name, start[0] ? "UTF-16LE" : "UTF-16BE", sizeof "UTF-16LE");
    return;
  }

  start[strcspn(start, ">")] = 0;
  const char *declaration = start + strspn(start, SVG_SPACES);
  const char *value = strstr(declaration, "encoding");
  if (strncmp(declaration, "<?xml", strlen("<?xml")) != 0 || !value)
    return;
  value += strlen("encoding");
  value += strspn(value, SVG_SPACES "=\"'");
  if (!strncasecmp(value, "UTF", strlen("UTF")))
    return;

  size_t length = 0;
  while (length + 1 < LONGEST_ENCODING && (is_word_character(*value) || *value == '-'))
    name[length++] = *value++;
  name[length] = 0;
}

static bool convert_with(ArtFile *file, iconv_t converter, const char *encoding, SvgSpan bytes,
                         Bytes *converted) {
  enum { SPARE_BYTES = 16 }; /* so that each round has room for a character */
  char *from = (char *)bytes.start;
  while (bytes.size) {
    if (!array_reserve(converted, bytes.size + SPARE_BYTES))
      return fail_memory(file->error);
    char *to = converted->items + converted->count;
    size_t room = converted->capacity - converted->count;
    size_t result = iconv(converter, &from, &bytes.size, &to, &room);
    converted->count = (size_t)(to - converted->items);
    if (result != (size_t)-1 || errno == E2BIG)
      continue;

    size_t line = 1;
    ARRAY_EACH (byte, converted)
      line += *byte == '\n';
    return art_damaged(file, "line %zu is not in its encoding, %s", line, encoding);
  }
  return true;
}

static bool convert(ArtFile *file, const char *encoding, SvgSpan bytes, Bytes *converted) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1 && errno == ENOMEM)
    return fail_memory(file->error);
  if ((intptr_t)converter == -1) {
    fail(file->error, file->path, "line 1 of the SVG names an unknown encoding, %s", encoding);
    return fail_hint(file->error, "save it in UTF-8");
  }
  bool ok = convert_with(file, converter, encoding, bytes, converted);
  iconv_close(converter);
  return ok;
}

static bool decode(ArtFile *file, SvgSpan bytes, Text *text) {
  char encoding[LONGEST_ENCODING];
  find_encoding(bytes, encoding);
  if (!encoding[0])
    return text_decode(text, file->path, bytes.start, bytes.size, file->error);

  Bytes converted = {0};
  bool ok = convert(file, encoding, bytes, &converted);
  if (ok)
    ok = text_decode(text, file->path, converted.items, converted.count, file->error);
  free(converted.items);
  return ok;
}

bool svg_read_text(ArtFile *file, Text *text) {
  if (file->size > size_limit)
    return refuse_size(file);
  if (!svg_is_packed(file->bytes, file->size))
    return decode(file, (SvgSpan){(const char *)file->bytes, file->size}, text);

  Bytes unpacked = {0};
  bool ok = unpack(file, &unpacked);
  if (ok)
    ok = decode(file, (SvgSpan){unpacked.items, unpacked.count}, text);
  free(unpacked.items);
  return ok;
}
