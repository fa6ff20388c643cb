/* A reverse palette: from a colour to a name. */
#pragma once

#include "base/array.h"
#include "base/text.h"

typedef struct {
  uint32_t rgb; /* 0xRRGGBB */
  int line;
  char *name;
} PaletteEntry;

/* Once read, it is safe to search from any thread. */
typedef struct {
  ARRAY(PaletteEntry) entries;
  uint32_t *slots; /* a hash table of entry indices plus one, at most half full */
  int slot_bits;   /* there are 2^slot_bits slots */
} Palette;

/* The palette keeps nothing of the text. After a failure there is nothing to free. */
bool palette_parse(Palette *palette, const Text *text, Error *error);
void palette_free(Palette *palette);

/* The index of the entry with this colour, or -1. */
int palette_find(const Palette *palette, uint32_t rgb);

/* The index of the closest entry in RGB, the first of equals; -1 if the palette is empty. */
int palette_nearest(const Palette *palette, uint32_t rgb);
