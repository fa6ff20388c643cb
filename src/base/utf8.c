#include "base/utf8.h"

static bool is_continuation(char byte) {
  return ((unsigned char)byte & 0xc0) == 0x80;
}

int utf8_decode(const char *bytes, size_t available, uint32_t *code) {
  static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
  if (!available)
    return 0;
  uint32_t value = (unsigned char)bytes[0];
  *code = value;
  if (value < 0x80)
    return 1;
  int size = value >= 0xf8 ? 0 : value >= 0xf0 ? 4 : value >= 0xe0 ? 3 : value >= 0xc0 ? 2 : 0;
  if (!size || (size_t)size > available)
    return 0;
  value &= 0xffU >> (size + 1);
  for (int i = 1; i < size; i++) {
    if (!is_continuation(bytes[i]))
      return 0;
    value = value << 6 | ((unsigned char)bytes[i] & 0x3f);
  }
  if (value < smallest[size] || value > 0x10ffff || (value >= 0xd800 && value < 0xe000))
    return 0;
  *code = value;
  return size;
}

int utf8_encode(uint32_t code, char *bytes) {
  static const unsigned char lead[] = {0, 0, 0xc0, 0xe0, 0xf0};
  int size = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
  for (int i = size - 1; i > 0; i--, code >>= 6)
    bytes[i] = (char)(0x80 | (code & 0x3f));
  bytes[0] = (char)(lead[size] | code);
  return size;
}

size_t utf8_valid_prefix(const char *bytes, size_t size) {
  size_t at = 0;
  while (at < size) {
    uint32_t code;
    int step = (unsigned char)bytes[at] < 0x80 ? 1 : utf8_decode(bytes + at, size - at, &code);
    if (!step)
      break;
    at += (size_t)step;
  }
  return at;
}

size_t utf8_boundary(const char *bytes, size_t offset) {
  for (int i = 0; i < 3 && offset && is_continuation(bytes[offset]); i++)
    offset--;
  return offset;
}

size_t utf8_length(const char *bytes, size_t size) {
  size_t length = 0;
  for (size_t at = 0; at < size; at++)
    length += !is_continuation(bytes[at]);
  return length;
}
