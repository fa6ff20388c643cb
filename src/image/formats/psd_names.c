/* The names of a PSD file's layers, as UTF-8. */
#include "image/formats/psd.h"

#include "base/utf8.h"

enum {
  FIRST_BEYOND_ASCII = 0x80,
  HIGH_SURROGATES = 0xd800,
  LOW_SURROGATES = 0xdc00,
  SURROGATE_BITS = 10,
  FIRST_PAIRED = 0x10000,
  REPLACEMENT = 0xfffd,
};

/* The upper half of Mac OS Roman. */
static const uint16_t mac_roman[] = {
    0x00c4, 0x00c5, 0x00c7, 0x00c9, 0x00d1, 0x00d6, 0x00dc, 0x00e1, 0x00e0, 0x00e2, 0x00e4, 0x00e3,
    0x00e5, 0x00e7, 0x00e9, 0x00e8, 0x00ea, 0x00eb, 0x00ed, 0x00ec, 0x00ee, 0x00ef, 0x00f1, 0x00f3,
    0x00f2, 0x00f4, 0x00f6, 0x00f5, 0x00fa, 0x00f9, 0x00fb, 0x00fc, 0x2020, 0x00b0, 0x00a2, 0x00a3,
    0x00a7, 0x2022, 0x00b6, 0x00df, 0x00ae, 0x00a9, 0x2122, 0x00b4, 0x00a8, 0x2260, 0x00c6, 0x00d8,
    0x221e, 0x00b1, 0x2264, 0x2265, 0x00a5, 0x00b5, 0x2202, 0x2211, 0x220f, 0x03c0, 0x222b, 0x00aa,
    0x00ba, 0x03a9, 0x00e6, 0x00f8, 0x00bf, 0x00a1, 0x00ac, 0x221a, 0x0192, 0x2248, 0x2206, 0x00ab,
    0x00bb, 0x2026, 0x00a0, 0x00c0, 0x00c3, 0x00d5, 0x0152, 0x0153, 0x2013, 0x2014, 0x201c, 0x201d,
    0x2018, 0x2019, 0x00f7, 0x25ca, 0x00ff, 0x0178, 0x2044, 0x20ac, 0x2039, 0x203a, 0xfb01, 0xfb02,
    0x2021, 0x00b7, 0x201a, 0x201e, 0x2030, 0x00c2, 0x00ca, 0x00c1, 0x00cb, 0x00c8, 0x00cd, 0x00ce,
    0x00cf, 0x00cc, 0x00d3, 0x00d4, 0xf8ff, 0x00d2, 0x00da, 0x00db, 0x00d9, 0x0131, 0x02c6, 0x02dc,
    0x00af, 0x02d8, 0x02d9, 0x02da, 0x00b8, 0x02dd, 0x02db, 0x02c7,
};

/* False once the name is full. */
static bool append(char name[PSD_NAME_SIZE], size_t *used, uint32_t code) {
  char bytes[4];
  size_t size = (size_t)utf8_encode(code, bytes);
  if (*used + size >= PSD_NAME_SIZE)
    return false;
  memcpy(name + *used, bytes, size);
  *used += size;
  name[*used] = 0;
  return true;
}

/* The file does not name the encoding. Newer programs write UTF-8, which is seldom valid by chance,
 * and the format's own is Mac OS Roman. */
void psd_legacy_name(PsdCursor text, char name[PSD_NAME_SIZE]) {
  assert(text.left < PSD_NAME_SIZE);
  name[0] = 0;
  if (!text.left)
    return;
  if (utf8_valid_prefix((const char *)text.at, text.left) == text.left) {
    memcpy(name, text.at, text.left);
    name[text.left] = 0;
    return;
  }

  size_t used = 0;
  for (size_t i = 0; i < text.left; i++) {
    uint32_t code = text.at[i];
    if (code >= FIRST_BEYOND_ASCII)
      code = mac_roman[code - FIRST_BEYOND_ASCII];
    if (!append(name, &used, code))
      return;
  }
}

static bool is_among(uint32_t unit, uint32_t surrogates) {
  return unit >> SURROGATE_BITS == surrogates >> SURROGATE_BITS;
}

static uint32_t next_character(PsdCursor *text) {
  uint32_t first = (uint32_t)psd_number(text, 2);
  if (is_among(first, LOW_SURROGATES))
    return REPLACEMENT;
  if (!is_among(first, HIGH_SURROGATES))
    return first;

  PsdCursor ahead = *text;
  uint32_t second = (uint32_t)psd_number(&ahead, 2);
  if (!is_among(second, LOW_SURROGATES))
    return REPLACEMENT;
  *text = ahead;
  return FIRST_PAIRED + ((first - HIGH_SURROGATES) << SURROGATE_BITS) + (second - LOW_SURROGATES);
}

/* A count, and then UTF-16. One that is empty or broken leaves the name as it was. */
void psd_unicode_name(PsdCursor block, char name[PSD_NAME_SIZE]) {
  uint64_t count = psd_number(&block, 4);
  PsdCursor text = psd_take(&block, 2 * count);
  size_t used = 0;
  while (text.left) {
    if (!append(name, &used, next_character(&text)))
      return;
  }
}
