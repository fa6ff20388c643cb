/* Counts colours in coarse bins, and names the commonest by their hue. */
#include "app/jobs/main_colours.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
  BINS = 1 << 15,
  COLOURS_IN_BIN = 1 << 9,
  USUAL_MOST_COLOURS = 12, /* more would be a chore to name, unless each covers much */
  NEAREST_DISTINCT = 24,   /* a colour any closer is a shade of one that is taken already */
  RAREST_SHARE = 400,      /* under one part in so many, it is only the blend along an edge */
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
  size_t *exact_counts; /* of each of its colours, if one of them may cover much */
} Bin;

static size_t bin_of(Rgba pixel) {
  return (size_t)((pixel.r >> 3) << 10 | (pixel.g >> 3) << 5 | pixel.b >> 3);
}

static size_t place_in_bin(Rgba pixel) {
  return (size_t)((pixel.r & 7) << 6 | (pixel.g & 7) << 3 | (pixel.b & 7));
}

static Rgba colour_in_bin(const Bin *bin, size_t place) {
  Rgba any = bin->colour;
  return (Rgba){(uint8_t)((any.r & ~7U) | place >> 6), (uint8_t)((any.g & ~7U) | (place >> 3 & 7)),
                (uint8_t)((any.b & ~7U) | (place & 7)), 255};
}

/* Boyer and Moore's majority vote. */
static void vote(Bin *bins, Rgba pixel) {
  Bin *bin = &bins[bin_of(pixel)];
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

typedef struct {
  Bin bins[BINS];
  size_t exact_counts[MOST_MAIN_COLOURS][COLOURS_IN_BIN];
  size_t visible;
} Census;

static bool covers_much(const Census *census, size_t pixels) {
  return pixels && pixels * MOST_MAIN_COLOURS >= census->visible;
}

static void count_colours(Census *census, const Bitmap *art) {
  for (size_t i = 0; i < bitmap_area(art); i++) {
    Rgba pixel = bitmap_pixel(art, i);
    if (pixel.a) {
      vote(census->bins, pixel);
      census->visible++;
    }
  }

  size_t full_bins = 0;
  for (Bin *bin = census->bins; bin < census->bins + BINS; bin++) {
    if (covers_much(census, bin->count))
      bin->exact_counts = census->exact_counts[full_bins++];
  }
  for (size_t i = 0; i < bitmap_area(art); i++) {
    Rgba pixel = bitmap_pixel(art, i);
    size_t *counts = census->bins[bin_of(pixel)].exact_counts;
    if (pixel.a && counts)
      counts[place_in_bin(pixel)]++;
  }
}

/* A flat area was painted so on purpose, however near its colour is to another's. */
static size_t take_wide_colours(const Census *census, MainColour *colours) {
  size_t count = 0;
  for (const Bin *bin = census->bins; bin < census->bins + BINS; bin++) {
    for (size_t place = 0; bin->exact_counts && place < COLOURS_IN_BIN; place++) {
      if (covers_much(census, bin->exact_counts[place]))
        colours[count++] = (MainColour){colour_in_bin(bin, place), bin->exact_counts[place]};
    }
  }
  return count;
}

static void drop_shades_of(Census *census, Rgba colour) {
  for (Bin *bin = census->bins; bin < census->bins + BINS; bin++) {
    if (rgba_distance(bin->colour, colour) < NEAREST_DISTINCT)
      bin->count = 0;
  }
}

static int commonest_first(const void *first, const void *second) {
  const MainColour *a = first;
  const MainColour *b = second;
  if (a->pixels != b->pixels)
    return a->pixels > b->pixels ? -1 : 1;
  return memcmp(&a->colour, &b->colour, sizeof a->colour);
}

size_t main_colours(const Bitmap *art, MainColour colours[MOST_MAIN_COLOURS], Error *error) {
  Census *census = calloc(1, sizeof *census);
  if (!census)
    return fail_memory(error);
  count_colours(census, art);

  size_t count = take_wide_colours(census, colours);
  for (size_t i = 0; i < count; i++)
    drop_shades_of(census, colours[i].colour);
  while (count < MOST_MAIN_COLOURS) {
    const Bin *best = fullest_bin(census->bins);
    if (count && best->count <= census->visible / RAREST_SHARE)
      break;
    if (count >= USUAL_MOST_COLOURS && !covers_much(census, best->count))
      break;
    colours[count++] = (MainColour){best->colour, best->count};
    drop_shades_of(census, best->colour);
  }
  free(census);

  qsort(colours, count, sizeof *colours, commonest_first);
  for (size_t i = 0; i < count; i++)
    name_colour(colours, i);
  return count;
}
