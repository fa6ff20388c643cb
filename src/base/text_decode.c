/* From the bytes of a file to a Text. */
#include "base/text.h"

#include "base/array.h"
#include "base/limits.h"
#include "base/path.h"
#include "base/signature.h"
#include "base/utf8.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static const size_t size_limit = (size_t)LIMIT_TEXT_MIB << 20;

_Static_assert((uint64_t)LIMIT_TEXT_MIB * 3 / 2 << 20 <= UINT32_MAX, "offsets are kept in 32 bits");

static const char dos_end_of_file = '\x1a';

static bool starts_with(const void *bytes, size_t size, const char *mark, size_t length) {
  return size >= length && !memcmp(bytes, mark, length);
}

static bool has_utf16_mark(const void *bytes, size_t size) {
  return starts_with(bytes, size, "\xff\xfe", 2) || starts_with(bytes, size, "\xfe\xff", 2);
}

static bool has_utf32_mark(const void *bytes, size_t size) {
  return starts_with(bytes, size, "\xff\xfe\0\0", 4) || starts_with(bytes, size, "\0\0\xfe\xff", 4);
}

static uint32_t utf16_unit(const unsigned char *bytes, bool is_big_endian) {
  if (is_big_endian)
    return (uint32_t)(bytes[0] << 8 | bytes[1]);
  return (uint32_t)(bytes[1] << 8 | bytes[0]);
}

static bool is_high_surrogate(uint32_t unit) {
  return unit >= 0xd800 && unit < 0xdc00;
}

static bool is_low_surrogate(uint32_t unit) {
  return unit >= 0xdc00 && unit < 0xe000;
}

/* RFC 2781. Returns false at half a character, having converted what came before it. */
static bool convert_utf16(Text *text, const unsigned char *bytes, size_t size) {
  assert(has_utf16_mark(bytes, size));
  bool is_big_endian = bytes[0] == 0xfe;

  for (size_t at = 2; at + 1 < size; at += 2) {
    uint32_t code = utf16_unit(bytes + at, is_big_endian);
    if (is_low_surrogate(code))
      return false;

    if (is_high_surrogate(code)) {
      at += 2;
      if (at + 1 >= size)
        return false;
      uint32_t low = utf16_unit(bytes + at, is_big_endian);
      if (!is_low_surrogate(low))
        return false;
      code = 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00);
    }
    text->size += (size_t)utf8_encode(code, text->bytes + text->size);
  }
  return size % 2 == 0;
}

/* Makes each line end an LF, and counts the lines. Drops byte-order marks, which some editors
 * stack, and the end-of-file mark of DOS. */
static void normalise(Text *text) {
  char *bytes = text->bytes;
  size_t size = text->size;
  size_t from = 0;
  while (starts_with(bytes + from, size - from, "\xef\xbb\xbf", 3))
    from += 3;
  if (size > from && bytes[size - 1] == dos_end_of_file)
    size--;

  size_t to = 0;
  text->line_count = 1;
  for (; from < size; from++) {
    char byte = bytes[from];
    if (byte == '\r' && from + 1 < size && bytes[from + 1] == '\n')
      continue;
    if (byte == '\r')
      byte = '\n';
    text->line_count += byte == '\n';
    bytes[to++] = byte;
  }
  bytes[to] = 0;
  text->size = to;
}

static bool index_lines(Text *text) {
  text->line_starts = calloc(text->line_count, sizeof *text->line_starts);
  if (!text->line_starts)
    return false;

  const char *at = text->bytes;
  const char *end = at + text->size;
  for (size_t line = 1; line < text->line_count; line++) {
    const char *line_end = memchr(at, '\n', (size_t)(end - at));
    assert(line_end);
    at = line_end + 1;
    text->line_starts[line] = (uint32_t)(at - text->bytes);
  }
  return true;
}

static bool index_characters(Text *text) {
  size_t stretches = text->size / TEXT_STRETCH;
  text->characters_before = calloc(stretches + 1, sizeof *text->characters_before);
  if (!text->characters_before)
    return false;

  for (size_t i = 0; i < stretches; i++) {
    size_t length = utf8_length(text->bytes + i * TEXT_STRETCH, TEXT_STRETCH);
    text->characters_before[i + 1] = text->characters_before[i] + (uint32_t)length;
  }
  return true;
}

/* In UTF-16, every other byte of ASCII text is a NUL. */
static bool looks_like_utf16(const Text *text, size_t first_nul) {
  if (first_nul > 1 || text->size < 4)
    return false;
  return !text->bytes[first_nul + 2] && text->bytes[1 - first_nul];
}

static bool refuse_nul(const Text *text, Error *error) {
  Place nul = {text, strlen(text->bytes)};
  if (nul.offset == text->size)
    return true;

  if (looks_like_utf16(text, nul.offset))
    fail(error, text->path, "the encoding seems to be UTF-16 without a byte-order mark");
  else
    fail_at(error, nul, "a NUL byte: the file is binary, or its encoding is not UTF-8 or UTF-16");
  return fail_hint(error, "save it as plain text in UTF-8");
}

static bool refuse_other_content(const char *path, const void *bytes, size_t size, Error *error) {
  const char *content = signature_describe(bytes, size);
  if (content)
    return fail(error, path, "this is %s, where a plain text file is needed", content);

  if (has_utf32_mark(bytes, size)) {
    fail(error, path, "the encoding is UTF-32, which Lilac does not read");
    return fail_hint(error, "save the file as UTF-8");
  }
  return true;
}

static bool decode(Text *text, const char *path, const void *bytes, size_t size, Error *error) {
  if (size > size_limit)
    return fail(error, path, "the text is over the limit of %d MiB", LIMIT_TEXT_MIB);
  if (!refuse_other_content(path, bytes, size, error))
    return false;

  /* Two bytes of UTF-16 become at most three of UTF-8. */
  bool is_utf16 = has_utf16_mark(bytes, size);
  size_t room = is_utf16 ? size / 2 * 3 : size;
  text->path = strdup(path);
  text->bytes = calloc(room + 1, 1);
  if (!text->path || !text->bytes)
    return fail_memory(error);

  bool is_whole = true;
  if (is_utf16) {
    is_whole = convert_utf16(text, bytes, size);
  } else if (size) {
    memcpy(text->bytes, bytes, size);
    text->size = size;
  }

  normalise(text);
  if (!index_lines(text))
    return fail_memory(error);
  if (!index_characters(text))
    return fail_memory(error);

  /* These come last, since a message needs the indices to find its place. */
  if (!is_whole)
    return fail_at(error, ((Place){text, text->size}),
                   "the UTF-16 encoding is damaged: half of a character is missing");
  return refuse_nul(text, error);
}

bool text_decode(Text *text, const char *path, const void *bytes, size_t size, Error *error) {
  *text = (Text){0};
  if (decode(text, path, bytes, size, error))
    return true;
  text_free(text);
  return false;
}

bool text_load(Text *text, const char *path, Error *error) {
  *text = (Text){0};
  Bytes bytes = {0};
  bool ok = path_read(path, size_limit, &bytes, error);
  if (ok)
    ok = text_decode(text, path, bytes.items, bytes.count, error);
  free(bytes.items);
  return ok;
}

void text_free(Text *text) {
  free(text->path);
  free(text->bytes);
  free(text->line_starts);
  free(text->characters_before);
  *text = (Text){0};
}
