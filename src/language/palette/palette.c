#include "language/palette/palette.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static uint32_t *slot_for(const Palette *palette, uint32_t rgb) {
  uint32_t mask = (1U << palette->slot_bits) - 1;
  uint32_t at = (rgb * 0x9e3779b1U) >> (32 - palette->slot_bits);
  while (palette->slots[at] && palette->entries.items[palette->slots[at] - 1].rgb != rgb)
    at = (at + 1) & mask;
  return &palette->slots[at];
}

int palette_find(const Palette *palette, uint32_t rgb) {
  return (int)*slot_for(palette, rgb) - 1;
}

int palette_nearest(const Palette *palette, uint32_t rgb) {
  int best = palette_find(palette, rgb);
  int best_distance = INT_MAX;
  if (best >= 0)
    return best;
  for (size_t i = 0; i < palette->entries.count; i++) {
    int distance = 0;
    for (int shift = 0; shift < 24; shift += 8) {
      int step = (int)(rgb >> shift & 255) - (int)(palette->entries.items[i].rgb >> shift & 255);
      distance += step * step;
    }
    if (distance < best_distance)
      best = (int)i, best_distance = distance;
  }
  return best;
}

static const char *here(const Place *at) {
  return at->text->bytes + at->offset;
}
static void skip_blanks(Place *at) {
  at->offset += strspn(here(at), " \t");
}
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
  for (*rgb = 0; hex_digit(here(at)[digits]) >= 0; digits++)
    *rgb = *rgb << 4 | (uint32_t)hex_digit(here(at)[digits]);
  if (digits != 6)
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

/* line = [ RRGGBB '"' name '"' ] [ '#' comment ] */
static bool parse_line(Palette *palette, const Text *text, int line, Error *error) {
  Place at = {text, text_line_start(text, line)};
  Place name;
  skip_blanks(&at);
  if (is_line_over(&at))
    return true;
  Place start = at;
  PaletteEntry entry = {.line = line};
  size_t size = 0;
  if (!parse_colour(&at, &entry.rgb, error))
    return false;
  skip_blanks(&at);
  if (!parse_name(&at, &name, &size, error))
    return false;
  skip_blanks(&at);
  if (!is_line_over(&at))
    return fail_syntax(at, "only a # comment may follow the name", error);

  uint32_t *slot = slot_for(palette, entry.rgb);
  if (*slot)
    return fail_at(error, start, "the colour %06x is already named on line %d", entry.rgb,
                   palette->entries.items[*slot - 1].line);
  if (!array_reserve(&palette->entries, 1) || !(entry.name = strndup(here(&name), size)))
    return fail_memory(error);
  palette->entries.items[palette->entries.count++] = entry;
  *slot = (uint32_t)palette->entries.count;
  return true;
}

bool palette_parse(Palette *palette, const Text *text, Error *error) {
  *palette = (Palette){.slot_bits = 6};
  /* Twice as many slots as there can be entries keeps the searches short. */
  while (palette->slot_bits < 25 && (size_t)1 << palette->slot_bits < 2 * text->line_count)
    palette->slot_bits++;
  palette->slots = calloc((size_t)1 << palette->slot_bits, sizeof *palette->slots);
  bool ok = palette->slots || fail_memory(error);
  for (size_t line = 1; ok && line <= text->line_count; line++)
    ok = parse_line(palette, text, (int)line, error);
  if (!ok)
    palette_free(palette);
  return ok;
}

void palette_free(Palette *palette) {
  ARRAY_EACH (entry, &palette->entries)
    free(entry->name);
  free(palette->entries.items);
  free(palette->slots);
  *palette = (Palette){0};
}
