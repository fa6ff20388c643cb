/* Counts colours in coarse bins, and names the commonest by their hue. */
#include "app/jobs/main_colours.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
  BINS = 1 << 15,
  NEAREST_DISTINCT = 24, /* a colour any closer is a shade of one that is taken already */
  RAREST_SHARE = 400,    /* under one part in so many, it is only the blend along an edge */
};

/* For names: bounds on a colour's highest and lowest channel, and on the gap between them. */
enum {
  BLACK_BELOW = 45,
  DARK_BELOW = 110,
  BROWN_BELOW = 190,
  PALE_ABOVE = 160,
  WHITE_ABOVE = 232,
  GREY_GAP_BELOW = 24,
};

/* Colours that agree in their five high bits, and the one that has the majority among them. */
typedef struct {
  size_t count, lead;
  Rgba colour;
} Bin;

/* Boyer and Moore's majority vote. */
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

static int hue_in_degrees(Rgba colour, int high, int gap) {
  int turn;
  if (high == colour.r)
    turn = 6 * gap + colour.g - colour.b;
  else if (high == colour.g)
    turn = 2 * gap + colour.b - colour.r;
  else
    turn = 4 * gap + colour.r - colour.g;
  return 60 * turn / gap % 360;
}

static const char *hue_name(Rgba colour, int high, int low) {
  static const struct {
    int end;
    const char *name;
  } hues[] = {{14, "red"},   {42, "orange"},  {70, "yellow"}, {160, "green"}, {195, "teal"},
              {255, "blue"}, {300, "purple"}, {345, "pink"},  {360, "red"}};
  if (high < BLACK_BELOW)
    return "black";
  if (low > WHITE_ABOVE)
    return "white";
  if (high - low < GREY_GAP_BELOW)
    return "grey";

  int degrees = hue_in_degrees(colour, high, high - low);
  size_t i = 0;
  while (degrees >= hues[i].end)
    i++;
  if (!strcmp(hues[i].name, "orange") && high < BROWN_BELOW)
    return "brown";
  return hues[i].name;
}

static const char *shade_name(int high, int low) {
  if (high < BLACK_BELOW || low > WHITE_ABOVE)
    return "";
  if (high < DARK_BELOW)
    return "dark_";
  return low > PALE_ABOVE ? "pale_" : "";
}

static void name_colour(MainColour *colours, size_t index) {
  Rgba colour = colours[index].colour;
  int high = MAX(colour.r, MAX(colour.g, colour.b));
  int low = MIN(colour.r, MIN(colour.g, colour.b));
  char *name = colours[index].name;
  size_t size = (size_t)snprintf(name, sizeof colours->name, "%s%s", shade_name(high, low),
                                 hue_name(colour, high, low));

  size_t number = 1;
  for (size_t i = 0; i < index; i++)
    number += !strncmp(colours[i].name, name, size);
  if (number > 1)
    snprintf(name + size, sizeof colours->name - size, "_%zu", number);
}

static const Bin *fullest_bin(const Bin *bins) {
  const Bin *best = bins;
  for (const Bin *bin = bins; bin < bins + BINS; bin++) {
    if (bin->count > best->count)
      best = bin;
  }
  return best;
}

size_t main_colours(const Bitmap *art, MainColour colours[MOST_MAIN_COLOURS], Error *error) {
  Bin *bins = calloc(BINS, sizeof *bins);
  if (!bins)
    return fail_memory(error);
  size_t visible = 0;
  for (size_t i = 0; i < bitmap_area(art); i++) {
    Rgba pixel = bitmap_pixel(art, i);
    if (pixel.a) {
      vote(bins, pixel);
      visible++;
    }
  }

  size_t count = 0;
  for (; count < MOST_MAIN_COLOURS; count++) {
    const Bin *best = fullest_bin(bins);
    if (count && best->count <= visible / RAREST_SHARE)
      break;
    colours[count].colour = best->colour;
    name_colour(colours, count);
    for (Bin *bin = bins; bin < bins + BINS; bin++) {
      if (rgba_distance(bin->colour, colours[count].colour) < NEAREST_DISTINCT)
        bin->count = 0;
    }
  }
  free(bins);
  return count;
}
