/* Parses a palette's lines into a hash table with linear probing. */
#include "language/palette/palette.h"

#include <assert.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { COLOUR_DIGITS = 6 };

/* The most is twice as many slots as there are colours. */
enum { FEWEST_SLOT_BITS = 6, MOST_SLOT_BITS = 25 };

/* The slot that holds the colour, or the empty one where it belongs. The multiplier is a prime near
 * 2^32 over the golden ratio. */
static uint32_t *slot_for(const Palette *palette, uint32_t rgb) {
  assert(palette->slots);
  uint32_t mask = (1U << palette->slot_bits) - 1;
  uint32_t at = (rgb * 0x9e3779b1U) >> (32 - palette->slot_bits);
  while (palette->slots[at] && palette->entries.items[palette->slots[at] - 1].rgb != rgb)
    at = (at + 1) & mask;
  return &palette->slots[at];
}

int palette_find(const Palette *palette, uint32_t rgb) {
  return (int)*slot_for(palette, rgb) - 1;
}

static int squared_distance(uint32_t a, uint32_t b) {
  int sum = 0;
  for (int shift = 0; shift < 24; shift += 8) {
    int step = (int)(a >> shift & 255) - (int)(b >> shift & 255);
    sum += step * step;
  }
  return sum;
}

int palette_nearest(const Palette *palette, uint32_t rgb) {
  int best = palette_find(palette, rgb);
  if (best >= 0)
    return best;

  int best_distance = INT_MAX;
  for (size_t i = 0; i < palette->entries.count; i++) {
    int distance = squared_distance(rgb, palette->entries.items[i].rgb);
    if (distance < best_distance) {
      best = (int)i;
      best_distance = distance;
    }
  }
  return best;
}

static const char *here(const Place *at) {
  return at->text->bytes + at->offset;
}

static void skip_blanks(Place *at) {
  at->offset += strspn(here(at), " \t");
}

/* strchr also finds the NUL that ends the text. */
static bool is_line_over(const Place *at) {
  return strchr("#\n", *here(at)) != NULL;
}

static bool fail_syntax(Place at, const char *problem, Error *error) {
  size_t size = strcspn(here(&at), "#\n");
  if (!text_require_utf8(at, size, error))
    return false;

  fail_at(error, at, "%s", problem);
  message_hint(error, "a record looks like: e8b48c \"skin\"");
  text_hint_lookalike(at, size, error);
  return false;
}

static bool parse_colour(Place *at, uint32_t *rgb, Error *error) {
  size_t digits = 0;
  *rgb = 0;
  for (; hex_digit(here(at)[digits]) >= 0; digits++)
    *rgb = *rgb << 4 | (uint32_t)hex_digit(here(at)[digits]);

  if (digits != COLOUR_DIGITS)
    return fail_syntax(*at, "expected a colour of six hex digits, RRGGBB", error);
  at->offset += digits;
  return true;
}

static bool parse_name(Place *at, Place *name, size_t *size, Error *error) {
  if (*here(at) != '"')
    return fail_syntax(*at, "expected a name in double quotes", error);

  *name = (Place){at->text, at->offset + 1};
  *size = strcspn(here(name), "\"\n");
  if (here(name)[*size] != '"')
    return fail_syntax(*at, "this name has no closing quote", error);

  at->offset += *size + 2;
  return text_require_utf8(*name, *size, error);
}

/* record = RRGGBB '"' name '"' */
static bool parse_record(Palette *palette, Place *at, int line, Error *error) {
  Place start = *at;
  PaletteEntry entry = {.line = line};
  if (!parse_colour(at, &entry.rgb, error))
    return false;

  Place name;
  size_t size = 0;
  skip_blanks(at);
  if (!parse_name(at, &name, &size, error))
    return false;

  skip_blanks(at);
  if (!is_line_over(at))
    return fail_syntax(*at, "only a # comment may follow the name", error);

  uint32_t *slot = slot_for(palette, entry.rgb);
  if (*slot)
    return fail_at(error, start, "the colour %06x is already named on line %d", entry.rgb,
                   palette->entries.items[*slot - 1].line);

  if (!array_reserve(&palette->entries, 1))
    return fail_memory(error);
  entry.name = strndup(here(&name), size);
  if (!entry.name)
    return fail_memory(error);
  palette->entries.items[palette->entries.count++] = entry;
  *slot = (uint32_t)palette->entries.count;
  return true;
}

/* line = [ record ] [ '#' comment ] */
static bool parse_line(Palette *palette, const Text *text, int line, Error *error) {
  Place at = {text, text_line_start(text, line)};
  skip_blanks(&at);
  if (is_line_over(&at))
    return true;
  return parse_record(palette, &at, line, error);
}

/* Twice as many slots as there can be entries keeps the searches short. */
static int slot_bits_for(size_t most_entries) {
  int bits = FEWEST_SLOT_BITS;
  while (bits < MOST_SLOT_BITS && (size_t)1 << bits < 2 * most_entries)
    bits++;
  return bits;
}

bool palette_parse(Palette *palette, const Text *text, Error *error) {
  *palette = (Palette){.slot_bits = slot_bits_for(text->line_count)};
  palette->slots = calloc((size_t)1 << palette->slot_bits, sizeof *palette->slots);
  if (!palette->slots)
    return fail_memory(error);

  for (size_t line = 1; line <= text->line_count; line++) {
    if (!parse_line(palette, text, (int)line, error)) {
      palette_free(palette);
      return false;
    }
  }
  return true;
}

void palette_free(Palette *palette) {
  ARRAY_EACH (entry, &palette->entries)
    free(entry->name);
  free(palette->entries.items);
  free(palette->slots);
  *palette = (Palette){0};
}
