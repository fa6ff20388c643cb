/* UTF-8 as RFC 3629 has it: no overlong forms, no surrogates, and nothing past U+10FFFF. */
#include "base/utf8.h"

#include <assert.h>

enum { LONGEST_CHARACTER = 4, LAST_CODE = 0x10ffff };

static bool is_scalar_value(uint32_t code) {
  bool is_surrogate = code >= 0xd800 && code < 0xe000;
  return code <= LAST_CODE && !is_surrogate;
}

/* Of the character that a byte beyond ASCII starts; 0 if it starts none. */
static int size_from_lead(uint32_t lead) {
  if (lead < 0xc0)
    return 0;
  if (lead < 0xe0)
    return 2;
  if (lead < 0xf0)
    return 3;
  return lead < 0xf8 ? 4 : 0;
}

static int size_from_code(uint32_t code) {
  if (code < 0x80)
    return 1;
  if (code < 0x800)
    return 2;
  return code < 0x10000 ? 3 : 4;
}

int utf8_decode(const char *bytes, size_t available, uint32_t *code) {
  if (!available)
    return 0;

  uint32_t lead = (unsigned char)bytes[0];
  *code = lead;
  if (lead < 0x80)
    return 1;

  int size = size_from_lead(lead);
  if (!size || (size_t)size > available)
    return 0;

  uint32_t value = lead & (0xffU >> (size + 1));
  for (int i = 1; i < size; i++) {
    if (!utf8_is_continuation(bytes[i]))
      return 0;
    value = value << 6 | ((unsigned char)bytes[i] & 0x3f);
  }

  bool is_overlong = size_from_code(value) < size;
  if (is_overlong || !is_scalar_value(value))
    return 0;
  *code = value;
  return size;
}

int utf8_encode(uint32_t code, char *bytes) {
  static const unsigned char lead_by_size[] = {0, 0, 0xc0, 0xe0, 0xf0};
  assert(is_scalar_value(code));

  int size = size_from_code(code);
  for (int i = size - 1; i > 0; i--) {
    bytes[i] = (char)(0x80 | (code & 0x3f));
    code >>= 6;
  }
  bytes[0] = (char)(lead_by_size[size] | code);
  return size;
}

size_t utf8_valid_prefix(const char *bytes, size_t size) {
  size_t at = 0;
  while (at < size) {
    /* Nearly all text is ASCII, which is spared the call. */
    uint32_t code;
    int step = (unsigned char)bytes[at] < 0x80 ? 1 : utf8_decode(bytes + at, size - at, &code);
    if (!step)
      break;
    at += (size_t)step;
  }
  return at;
}

size_t utf8_boundary(const char *bytes, size_t offset) {
  for (int i = 1; i < LONGEST_CHARACTER && offset && utf8_is_continuation(bytes[offset]); i++)
    offset--;
  return offset;
}

size_t utf8_length(const char *bytes, size_t size) {
  size_t length = 0;
  for (size_t at = 0; at < size; at++)
    length += !utf8_is_continuation(bytes[at]);
  return length;
}
