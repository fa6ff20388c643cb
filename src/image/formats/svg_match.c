/* Tells an SVG by its first bytes. */
#include "image/formats/svg.h"

#define ZLIB_CONST
#include <zlib.h>

bool svg_is_packed(const uint8_t *bytes, size_t size) {
  return size >= 2 && bytes[0] == 0x1f && bytes[1] == 0x8b;
}

/* Returns how many bytes it could unpack. */
static size_t unpack_head(const uint8_t *packed, size_t size, uint8_t head[ART_HEAD_BYTES]) {
  enum { WITH_GZIP_HEADER = 16 };
  z_stream stream = {
      .next_in = packed, .avail_in = (uInt)size, .next_out = head, .avail_out = ART_HEAD_BYTES};
  if (inflateInit2(&stream, MAX_WBITS + WITH_GZIP_HEADER) != Z_OK)
    return 0;
  inflate(&stream, Z_SYNC_FLUSH);
  inflateEnd(&stream);
  return ART_HEAD_BYTES - stream.avail_out;
}

/* Drops the zeros of UTF-16 and any byte-order marks, which leaves the markup as ASCII. */
static void narrow(const uint8_t *head, size_t size, char text[ART_HEAD_BYTES + 1]) {
  size_t at = 0;
  while (at < size && head[at] && strchr("\xef\xbb\xbf\xfe\xff", head[at]))
    at++;

  size_t used = 0;
  for (; at < size; at++) {
    if (head[at])
      text[used++] = (char)head[at];
  }
  text[used] = 0;
}

static bool starts_with(const char *text, const char *start) {
  return !strncmp(text, start, strlen(start));
}

/* name = [prefix ":"] "svg" */
static bool names_svg(const char *name) {
  size_t length = strcspn(name, SVG_SPACES "/>[");
  const char *colon = memchr(name, ':', length);
  const char *local = colon ? colon + 1 : name;
  return name + length == local + strlen("svg") && starts_with(local, "svg");
}

/* start = {space | comment | instruction} ("<!DOCTYPE" space name | "<" name)
 *
 * A licence may fill the whole head. None of our other formats starts as XML does, so XML whose
 * root is out of sight is taken, and the parser says so if it is something else. */
static bool starts_as_svg(const char *text) {
  bool is_xml = false;
  for (;;) {
    text += strspn(text, SVG_SPACES);
    bool is_comment = starts_with(text, "<!--");
    if (!is_comment && !starts_with(text, is_xml ? "<?" : "<?xml"))
      break;

    const char *ending = is_comment ? "-->" : "?>";
    text = strstr(text + strlen(is_comment ? "<!--" : "<?"), ending);
    if (!text)
      return true;
    text += strlen(ending);
    is_xml = true;
  }

  if (*text != '<')
    return is_xml && !*text;
  const char *name = text + 1;
  if (starts_with(name, "!DOCTYPE")) {
    name += strlen("!DOCTYPE");
    name += strspn(name, SVG_SPACES);
  }
  bool is_cut = !name[strcspn(name, SVG_SPACES "/>[")];
  return names_svg(name) || (is_xml && is_cut);
}

bool svg_matches(const uint8_t *head, size_t size) {
  uint8_t unpacked[ART_HEAD_BYTES];
  size = MIN(size, ART_HEAD_BYTES);
  if (svg_is_packed(head, size)) {
    size = unpack_head(head, size, unpacked);
    head = unpacked;
  }

  char text[ART_HEAD_BYTES + 1];
  narrow(head, size, text);
  return starts_as_svg(text);
}
