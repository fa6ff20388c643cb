/* Each colour of a palette that parses must find its own entry. */
#include "fuzz.h"

#include "language/palette/palette.h"

static bool parse(const Text *text, Error *error) {
  Palette palette;
  if (!palette_parse(&palette, text, error))
    return false;
  ARRAY_EACH (entry, &palette.entries)
    REQUIRE(palette_find(&palette, entry->rgb) == entry - palette.entries.items &&
            palette_nearest(&palette, entry->rgb) == entry - palette.entries.items);
  palette_free(&palette);
  return true;
}

FUZZ_TEXT(parse)
