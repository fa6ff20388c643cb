/* From the bytes of a file to a Text. */
#include "base/text.h"

#include "base/array.h"
#include "base/limits.h"
#include "base/path.h"
#include "base/signature.h"
#include "base/utf8.h"

#include <stdlib.h>
#include <string.h>

static const size_t size_limit = (size_t)LIMIT_TEXT_MIB << 20;

static bool starts_with(const unsigned char *bytes, size_t size, const char *mark, size_t length) {
  return size >= length && !memcmp(bytes, mark, length);
}

static uint32_t utf16_unit(const unsigned char *bytes, bool big_endian) {
  return (uint32_t)(bytes[!big_endian] << 8 | bytes[big_endian]);
}

/* Returns false at half a character, having converted what came before it. */
static bool convert_utf16(Text *text, const unsigned char *bytes, size_t size) {
  bool big_endian = bytes[0] == 0xfe;
  for (size_t at = 2; at + 1 < size; at += 2) {
    uint32_t code = utf16_unit(bytes + at, big_endian);
    if (code >= 0xd800 && code < 0xe000) {
      uint32_t low = at + 3 < size ? utf16_unit(bytes + at + 2, big_endian) : 0;
      if (code >= 0xdc00 || low < 0xdc00 || low >= 0xe000)
        return false;
      code = 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00);
      at += 2;
    }
    text->size += (size_t)utf8_encode(code, text->bytes + text->size);
  }
  return size % 2 == 0;
}

/* Drops byte-order marks, which some editors stack, and the end-of-file mark of DOS. */
static void normalise(Text *text) {
  char *bytes = text->bytes;
  size_t from = 0;
  size_t to = 0;
  size_t size = text->size;
  while (size - from >= 3 && !memcmp(bytes + from, "\xef\xbb\xbf", 3))
    from += 3;
  if (size > from && bytes[size - 1] == '\x1a')
    size--;
  text->line_count = 1;
  for (; from < size; from++) {
    char c = bytes[from];
    if (c == '\r' && from + 1 < size && bytes[from + 1] == '\n')
      continue;
    if (c == '\r')
      c = '\n';
    text->line_count += c == '\n';
    bytes[to++] = c;
  }
  bytes[to] = 0;
  text->size = to;
}

static bool index_lines(Text *text) {
  text->line_starts = calloc(text->line_count, sizeof *text->line_starts);
  text->characters_before = calloc(text->size / TEXT_STRETCH + 1, sizeof(uint32_t));
  if (!text->line_starts || !text->characters_before)
    return false;
  for (size_t i = 0; i < text->size / TEXT_STRETCH; i++)
    text->characters_before[i + 1] =
        text->characters_before[i] +
        (uint32_t)utf8_length(text->bytes + i * TEXT_STRETCH, TEXT_STRETCH);
  const char *at = text->bytes;
  const char *end = at + text->size;
  for (size_t line = 1; line < text->line_count; line++) {
    at = (const char *)memchr(at, '\n', (size_t)(end - at)) + 1;
    text->line_starts[line] = (uint32_t)(at - text->bytes);
  }
  return true;
}

static bool refuse_nul(const Text *text, Error *error) {
  size_t at = strlen(text->bytes);
  if (at == text->size)
    return true;
  if (at < 2 && text->size > 3 && !text->bytes[at + 2] && text->bytes[!at])
    fail(error, text->path, "the encoding seems to be UTF-16 without a byte-order mark");
  else
    fail_at(error, ((Place){text, at}),
            "a NUL byte: the file is binary, or its encoding is not "
            "UTF-8 or UTF-16");
  return fail_hint(error, "save it as plain text in UTF-8");
}

static bool refuse_other_content(const char *path, const void *bytes, size_t size, Error *error) {
  const char *content = signature_describe(bytes, size);
  if (content)
    return fail(error, path, "this is %s, where a plain text file is needed", content);
  if (!starts_with(bytes, size, "\xff\xfe\0\0", 4) && !starts_with(bytes, size, "\0\0\xfe\xff", 4))
    return true;
  fail(error, path, "the encoding is UTF-32, which Lilac does not read");
  return fail_hint(error, "save the file as UTF-8");
}

static bool decode(Text *text, const char *path, const void *bytes, size_t size, Error *error) {
  if (size > size_limit)
    return fail(error, path, "the text is over the limit of %d MiB", LIMIT_TEXT_MIB);
  if (!refuse_other_content(path, bytes, size, error))
    return false;
  bool utf16 = starts_with(bytes, size, "\xff\xfe", 2) || starts_with(bytes, size, "\xfe\xff", 2);
  text->path = strdup(path);
  text->bytes = calloc((utf16 ? size / 2 * 3 : size) + 1, 1);
  if (!text->path || !text->bytes)
    return fail_memory(error);
  bool whole = !utf16 || convert_utf16(text, bytes, size);
  if (!utf16 && size)
    memcpy(text->bytes, bytes, text->size = size);
  normalise(text);
  if (!index_lines(text))
    return fail_memory(error);
  if (!whole)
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
  bool ok = path_read(path, size_limit, &bytes, error) &&
            text_decode(text, path, bytes.items, bytes.count, error);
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
