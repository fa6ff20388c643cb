#include "app/jobs/main_colours.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BINS = 1 << 15, NEAREST_DISTINCT = 24, RAREST_SHARE = 400 };

/* Colours that agree in their five high bits, and the one that has the majority among them. */
typedef struct {
  size_t count, lead;
  Rgba colour;
} Bin;

static void vote(Bin *bins, Rgba pixel) {
  Bin *bin = &bins[(pixel.r >> 3) << 10 | (pixel.g >> 3) << 5 | pixel.b >> 3];
  bin->count++;
  if (!bin->lead)
    bin->colour = pixel;
  if (rgba_distance(bin->colour, pixel))
    bin->lead--;
  else
    bin->lead++;
}

static const char *hue_name(Rgba colour, int high, int low) {
  static const struct {
    int end;
    const char *name;
  } hues[] = {{14, "red"},   {42, "orange"},  {70, "yellow"}, {160, "green"}, {195, "teal"},
              {255, "blue"}, {300, "purple"}, {345, "pink"},  {360, "red"}};
  int turn = high == colour.r   ? 6 * (high - low) + colour.g - colour.b
             : high == colour.g ? 2 * (high - low) + colour.b - colour.r
                                : 4 * (high - low) + colour.r - colour.g;
  size_t i = 0;
  while (60 * turn / (high - low) % 360 >= hues[i].end)
    i++;
  return i == 1 && high < 190 ? "brown" : hues[i].name;
}

static void name_colour(MainColour *colours, size_t index) {
  Rgba colour = colours[index].colour;
  int high = MAX(colour.r, MAX(colour.g, colour.b));
  int low = MIN(colour.r, MIN(colour.g, colour.b));
  const char *shade = high < 110 ? "dark_" : low > 160 ? "pale_" : "";
  const char *hue = high - low < 24 ? "grey" : hue_name(colour, high, low);
  if (high < 45 || low > 232)
    shade = "", hue = high < 45 ? "black" : "white";
  char *name = colours[index].name;
  size_t size = (size_t)snprintf(name, sizeof colours->name, "%s%s", shade, hue);
  size_t number = 1;
  for (size_t i = 0; i < index; i++)
    number += !strncmp(colours[i].name, name, size);
  if (number > 1)
    snprintf(name + size, sizeof colours->name - size, "_%zu", number);
}

size_t main_colours(const Art *art, MainColour colours[MOST_MAIN_COLOURS], Error *error) {
  Bin *bins = calloc(BINS, sizeof *bins);
  if (!bins)
    return fail_memory(error);
  size_t visible = 0;
  size_t count = 0;
  for (size_t i = 0; i < art_area(art); i++)
    if (art->pixels[i].a)
      vote(bins, art->pixels[i]), visible++;
  for (; count < MOST_MAIN_COLOURS; count++) {
    const Bin *best = bins;
    for (const Bin *bin = bins; bin < bins + BINS; bin++)
      if (bin->count > best->count)
        best = bin;
    if (count && best->count <= visible / RAREST_SHARE)
      break;
    colours[count].colour = best->colour;
    name_colour(colours, count);
    for (Bin *bin = bins; bin < bins + BINS; bin++)
      if (rgba_distance(bin->colour, colours[count].colour) < NEAREST_DISTINCT)
        bin->count = 0;
  }
  free(bins);
  return count;
}
