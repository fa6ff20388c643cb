/* Messages that point into a Text. */
#include "base/text.h"

#include "base/utf8.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

/* The bytes of a line that an excerpt shows on each side of the caret. */
enum { EXCERPT_REACH = 70 };

size_t text_line_start(const Text *text, int line) {
  if (line < 1)
    return 0;
  if ((size_t)line > text->line_count)
    return text->size;
  return text->line_starts[line - 1];
}

int text_line_at(const Text *text, size_t offset) {
  size_t low = 0;
  size_t high = text->line_count;
  while (high - low > 1) {
    size_t middle = (low + high) / 2;
    if (text->line_starts[middle] <= offset)
      low = middle;
    else
      high = middle;
  }
  return (int)low + 1;
}

static bool ends_line(char byte) {
  return !byte || byte == '\n';
}

static void quote_line(Message *message, const char *line, size_t caret) {
  size_t from = caret > EXCERPT_REACH ? utf8_boundary(line, caret - EXCERPT_REACH) : 0;
  size_t to = caret;
  while (to < caret + EXCERPT_REACH && !ends_line(line[to]))
    to++;
  bool is_cut = !ends_line(line[to]);
  if (is_cut)
    to = utf8_boundary(line, to);

  const char *before = from ? "..." : "";
  const char *after = is_cut ? "..." : "";
  snprintf(message->excerpt, sizeof message->excerpt, "%s%.*s%s", before, (int)(to - from),
           line + from, after);
  message->caret = (int)(strlen(before) + caret - from);
}

static size_t characters_before(const Text *text, size_t offset) {
  assert(offset <= text->size);
  size_t rest = offset % TEXT_STRETCH;
  return text->characters_before[offset / TEXT_STRETCH] +
         utf8_length(text->bytes + offset - rest, rest);
}

void message_locate(Message *message, Place place) {
  const Text *text = place.text;
  if (!text)
    return;

  /* The end of the file is shown where its last words stop, not on an empty line. */
  size_t offset = MIN(place.offset, text->size);
  if (offset == text->size)
    while (offset && strchr(" \t\n", text->bytes[offset - 1]))
      offset--;

  message_set_path(message, text->path);
  message->line = text_line_at(text, offset);
  size_t start = text_line_start(text, message->line);
  message->column = 1 + (int)(characters_before(text, offset) - characters_before(text, start));
  quote_line(message, text->bytes + start, offset - start);
}

void message_at(Message *message, MessageKind kind, Place place, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  message_format(message, kind, NULL, format, arguments);
  va_end(arguments);
  message_locate(message, place);
}

void message_attribute(Message *message, Place place) {
  if (message->line || !place.text)
    return;

  if (message->path[0]) {
    Message inner = *message;
    message->text[0] = 0;
    message_append(message, "%s: %s", inner.path, inner.text);
  }
  message_locate(message, place);
}

bool text_require_utf8(Place start, size_t size, Error *error) {
  assert(start.offset + size <= start.text->size);
  const char *bytes = start.text->bytes + start.offset;
  size_t valid = utf8_valid_prefix(bytes, size);
  if (valid == size)
    return true;

  start.offset += valid;
  fail_at(error, start,
          "the byte 0x%02X is not UTF-8: the file's encoding seems to be a legacy code page",
          (unsigned char)bytes[valid]);
  return fail_hint(error, "save the file as UTF-8");
}

static const struct {
  uint32_t first, last;
  const char *name, *mend;
} lookalikes[] = {
    {0x201c, 0x201f, "a curly quote", "type a straight \" instead"},
    {0x2018, 0x201b, "a curly quote", "type a straight quote instead"},
    {0x00a0, 0x00a0, "a no-break space", "type an ordinary space instead"},
    {0x202f, 0x202f, "a no-break space", "type an ordinary space instead"},
    {0x2000, 0x200a, "a typographic space", "type an ordinary space instead"},
    {0x3000, 0x3000, "a full-width space", "type an ordinary space instead"},
    {0x200b, 0x200f, "an invisible character", "delete it"},
    {0xfeff, 0xfeff, "an invisible byte-order mark", "delete it"},
    {0x2010, 0x2015, "a typographic dash", "type a plain - instead"},
    {0x2212, 0x2212, "a typographic minus", "type a plain - instead"},
    {0xff01, 0xff5e, "a full-width character", "type its ASCII form instead"},
};

void text_hint_lookalike(Place start, size_t size, Error *error) {
  const Text *text = start.text;
  for (size_t at = start.offset; at < MIN(start.offset + size, text->size); at++) {
    uint32_t code;
    bool is_multibyte = utf8_decode(text->bytes + at, text->size - at, &code) > 1;
    if (!is_multibyte)
      continue;

    for (size_t i = 0; i < COUNT_OF(lookalikes); i++) {
      if (code < lookalikes[i].first || code > lookalikes[i].last)
        continue;
      message_hint(error, "U+%04X here is %s: %s", code, lookalikes[i].name, lookalikes[i].mend);
      return;
    }
  }
}
