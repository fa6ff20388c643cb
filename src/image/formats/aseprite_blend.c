/* Merges layers as Aseprite does. The shared compositor would not give the artist's picture:
 * Aseprite rounds to 8 bits at each step, and weighs a blend mode more than the W3C does where
 * what lies beneath is translucent. */
#include "image/formats/aseprite.h"

#include <math.h>
#include <stdlib.h>

enum { FULL = 255, HALF = 128 };

static int screen(int beneath, int above) {
  return beneath + above - ase_multiply(beneath, above);
}

static int hard_light(int beneath, int above) {
  return above < HALF ? ase_multiply(beneath, 2 * above) : screen(beneath, 2 * above - FULL);
}

static int divide(int beneath, int above) {
  if (beneath == 0)
    return 0;
  return beneath >= above ? FULL : (beneath * FULL + above / 2) / above;
}

static int soft_light(double beneath, double above) {
  double lifted = beneath <= 0.25 ? ((16 * beneath - 12) * beneath + 4) * beneath : sqrt(beneath);
  double room = above <= 0.5 ? beneath * (1 - beneath) : lifted - beneath;
  return (int)lround((beneath + (2 * above - 1) * room) * FULL);
}

static int mix_channel(BlendMode mode, int beneath, int above) {
  switch (mode) {
  case BLEND_MULTIPLY:
    return ase_multiply(beneath, above);
  case BLEND_SCREEN:
    return screen(beneath, above);
  case BLEND_OVERLAY:
    return hard_light(above, beneath);
  case BLEND_DARKEN:
    return MIN(beneath, above);
  case BLEND_LIGHTEN:
    return MAX(beneath, above);
  case BLEND_COLOUR_DODGE:
    return divide(beneath, FULL - above);
  case BLEND_COLOUR_BURN:
    return FULL - divide(FULL - beneath, above);
  case BLEND_HARD_LIGHT:
    return hard_light(beneath, above);
  case BLEND_SOFT_LIGHT:
    return soft_light(beneath / 255.0, above / 255.0);
  case BLEND_DIFFERENCE:
    return abs(beneath - above);
  case BLEND_EXCLUSION:
    return beneath + above - 2 * ase_multiply(beneath, above);
  case BLEND_ADD:
    return MIN(beneath + above, FULL);
  case BLEND_SUBTRACT:
    return MAX(beneath - above, 0);
  default:
    assert(mode == BLEND_DIVIDE);
    return divide(beneath, above);
  }
}

/* Each is 0..1. */
typedef struct {
  double rgb[3];
} Colour;

static Colour colour_of(Rgba pixel) {
  return (Colour){{pixel.r / 255.0, pixel.g / 255.0, pixel.b / 255.0}};
}

static double lowest(Colour colour) {
  return MIN(colour.rgb[0], MIN(colour.rgb[1], colour.rgb[2]));
}

static double highest(Colour colour) {
  return MAX(colour.rgb[0], MAX(colour.rgb[1], colour.rgb[2]));
}

static double luminosity(Colour colour) {
  return 0.3 * colour.rgb[0] + 0.59 * colour.rgb[1] + 0.11 * colour.rgb[2];
}

/* What would leave the range is drawn toward grey. */
static Colour with_luminosity(Colour colour, Colour from) {
  double shift = luminosity(from) - luminosity(colour);
  for (int c = 0; c < 3; c++)
    colour.rgb[c] += shift;

  double grey = luminosity(colour);
  double low = lowest(colour);
  double high = highest(colour);
  for (int c = 0; c < 3; c++) {
    if (low < 0 && low < grey)
      colour.rgb[c] = grey + (colour.rgb[c] - grey) * grey / (grey - low);
    if (high > 1 && high > grey)
      colour.rgb[c] = grey + (colour.rgb[c] - grey) * (1 - grey) / (high - grey);
  }
  return colour;
}

static Colour with_saturation(Colour colour, Colour from) {
  double wanted = highest(from) - lowest(from);
  double low = lowest(colour);
  double range = highest(colour) - low;
  Colour result;
  for (int c = 0; c < 3; c++)
    result.rgb[c] = range > 0 ? (colour.rgb[c] - low) * wanted / range : 0;

  /* When two neighbouring channels tie for lowest, Aseprite has long left the first of them as it
   * was. That is a slip, but it is what artists saw and exported. */
  if (colour.rgb[0] == low && colour.rgb[1] == low)
    result.rgb[0] = low;
  else if (colour.rgb[1] == low && colour.rgb[2] == low)
    result.rgb[1] = low;
  return result;
}

static Colour mix_whole_colours(BlendMode mode, Colour beneath, Colour above) {
  switch (mode) {
  case BLEND_HUE:
    return with_luminosity(with_saturation(above, beneath), beneath);
  case BLEND_SATURATION:
    return with_luminosity(with_saturation(beneath, above), beneath);
  case BLEND_COLOUR:
    return with_luminosity(above, beneath);
  default:
    assert(mode == BLEND_LUMINOSITY);
    return with_luminosity(beneath, above);
  }
}

static uint8_t truncated_code(double value) {
  return (uint8_t)CLAMP(value * FULL, 0, FULL);
}

/* The mode's colour, with the alpha of what is above. */
static Rgba mix(BlendMode mode, Rgba beneath, Rgba above) {
  if (mode >= BLEND_HUE && mode <= BLEND_LUMINOSITY) {
    Colour mixed = mix_whole_colours(mode, colour_of(beneath), colour_of(above));
    return (Rgba){truncated_code(mixed.rgb[0]), truncated_code(mixed.rgb[1]),
                  truncated_code(mixed.rgb[2]), above.a};
  }
  return (Rgba){(uint8_t)mix_channel(mode, beneath.r, above.r),
                (uint8_t)mix_channel(mode, beneath.g, above.g),
                (uint8_t)mix_channel(mode, beneath.b, above.b), above.a};
}

static Rgba over(Rgba beneath, Rgba above) {
  assert(above.a > 0);
  int alpha = screen(beneath.a, above.a);
  return (Rgba){(uint8_t)(beneath.r + (above.r - beneath.r) * above.a / alpha),
                (uint8_t)(beneath.g + (above.g - beneath.g) * above.a / alpha),
                (uint8_t)(beneath.b + (above.b - beneath.b) * above.a / alpha), (uint8_t)alpha};
}

static Rgba between(Rgba from, Rgba to, int part) {
  assert(from.a == to.a);
  return (Rgba){(uint8_t)(from.r + ase_multiply(to.r - from.r, part)),
                (uint8_t)(from.g + ase_multiply(to.g - from.g, part)),
                (uint8_t)(from.b + ase_multiply(to.b - from.b, part)), from.a};
}

static Rgba blend(BlendMode mode, Rgba beneath, Rgba above) {
  if (beneath.a == 0 || (mode == BLEND_NORMAL && above.a == FULL))
    return above;
  Rgba plain = over(beneath, above);
  if (mode == BLEND_NORMAL)
    return plain;

  /* The W3C stops after the first of these two steps. */
  Rgba mixed = over(beneath, mix(mode, beneath, above));
  Rgba first = between(plain, mixed, beneath.a);
  return between(first, mixed, ase_multiply(beneath.a, above.a));
}

/* Pixels, and where on the canvas they are. */
typedef struct {
  Rgba *pixels;
  Rectangle place;
} Sheet;

/* The layer gives the mode and the opacity. */
static void lay_sheet(const Layer *layer, Sheet above, Sheet beneath) {
  int opacity = (int)lroundf(layer->opacity * FULL);
  Rectangle place = above.place;
  for (int y = place.top; y < place.top + place.height; y++) {
    const Rgba *from = &above.pixels[rectangle_index(place, place.left, y)];
    Rgba *to = &beneath.pixels[rectangle_index(beneath.place, place.left, y)];
    for (int x = 0; x < place.width; x++) {
      Rgba pixel = from[x];
      pixel.a = (uint8_t)ase_multiply(pixel.a, opacity);
      if (pixel.a)
        to[x] = blend(layer->blend, to[x], pixel);
    }
  }
}

static bool lay_range(ArtFile *file, size_t first, size_t end, Sheet beneath);

static bool lay_group(ArtFile *file, size_t index, size_t end, Sheet beneath) {
  const Layer *layers = file->artwork->layers.items;
  if (layers[index].blend == BLEND_PASS_THROUGH)
    return lay_range(file, index + 1, end, beneath);

  Sheet sheet = {0};
  for (size_t i = index + 1; i < end; i++)
    sheet.place = rectangle_union(sheet.place, layers[i].place);
  if (rectangle_is_empty(sheet.place))
    return true;
  if (!art_expect(file, sheet.place.width, sheet.place.height, sizeof(Rgba)))
    return false;
  sheet.pixels = calloc(rectangle_area(sheet.place), sizeof(Rgba));
  if (!sheet.pixels)
    return fail_memory(file->error);

  bool ok = lay_range(file, index + 1, end, sheet);
  if (ok)
    lay_sheet(&layers[index], sheet, beneath);
  free(sheet.pixels);
  return ok;
}

static bool lay_range(ArtFile *file, size_t first, size_t end, Sheet beneath) {
  const Layer *layers = file->artwork->layers.items;
  for (size_t i = first; i < end; i = layer_end(layers, end, i)) {
    const Layer *layer = &layers[i];
    if (layer->is_hidden)
      continue;
    if (!layer->is_group)
      lay_sheet(layer, (Sheet){layer->pixels.pixels, layer->place}, beneath);
    else if (!lay_group(file, i, layer_end(layers, end, i), beneath))
      return false;
  }
  return true;
}

bool ase_merge_layers(ArtFile *file) {
  Sheet picture = {file->artwork->picture.pixels, art_canvas(file)};
  return lay_range(file, 0, file->artwork->layers.count, picture);
}
