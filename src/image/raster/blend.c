/* Each mode mixes two opaque colours; blend_row then weighs the result by both alphas. */
#include "image/raster/blend.h"

#include <assert.h>
#include <math.h>
#include <string.h>

const char *blend_mode_name(BlendMode mode) {
  static const char *const names[] = {
      [BLEND_NORMAL] = "normal",
      [BLEND_PASS_THROUGH] = "pass through",
      [BLEND_MULTIPLY] = "multiply",
      [BLEND_SCREEN] = "screen",
      [BLEND_OVERLAY] = "overlay",
      [BLEND_DARKEN] = "darken",
      [BLEND_LIGHTEN] = "lighten",
      [BLEND_COLOUR_DODGE] = "colour dodge",
      [BLEND_COLOUR_BURN] = "colour burn",
      [BLEND_HARD_LIGHT] = "hard light",
      [BLEND_SOFT_LIGHT] = "soft light",
      [BLEND_DIFFERENCE] = "difference",
      [BLEND_EXCLUSION] = "exclusion",
      [BLEND_HUE] = "hue",
      [BLEND_SATURATION] = "saturation",
      [BLEND_COLOUR] = "colour",
      [BLEND_LUMINOSITY] = "luminosity",
      [BLEND_ADD] = "add",
      [BLEND_SUBTRACT] = "subtract",
      [BLEND_DIVIDE] = "divide",
      [BLEND_LINEAR_BURN] = "linear burn",
      [BLEND_VIVID_LIGHT] = "vivid light",
      [BLEND_LINEAR_LIGHT] = "linear light",
      [BLEND_PIN_LIGHT] = "pin light",
      [BLEND_HARD_MIX] = "hard mix",
      [BLEND_DARKER_COLOUR] = "darker colour",
      [BLEND_LIGHTER_COLOUR] = "lighter colour",
      [BLEND_PLUS] = "plus",
      [BLEND_SOURCE_ATOP] = "source atop",
      [BLEND_DESTINATION_IN] = "destination in",
      [BLEND_DESTINATION_OUT] = "destination out",
      [BLEND_DESTINATION_ATOP] = "destination atop",
  };
  assert(mode < COUNT_OF(names) && names[mode]);
  return names[mode];
}

static float screen(float beneath, float above) {
  return beneath + above - beneath * above;
}

static float hard_light(float beneath, float above) {
  return above <= 0.5F ? 2 * beneath * above : screen(beneath, 2 * above - 1);
}

static float divide(float beneath, float above) {
  if (beneath <= 0)
    return 0;
  return beneath >= above ? 1 : beneath / above;
}

static float dodge(float beneath, float above) {
  return divide(beneath, 1 - above);
}

static float burn(float beneath, float above) {
  return 1 - divide(1 - beneath, above);
}

static float soft_light(float beneath, float above) {
  if (above <= 0.5F)
    return beneath - (1 - 2 * above) * beneath * (1 - beneath);
  float lifted = beneath <= 0.25F ? ((16 * beneath - 12) * beneath + 4) * beneath : sqrtf(beneath);
  return beneath + (2 * above - 1) * (lifted - beneath);
}

static float mix_channel(BlendMode mode, float beneath, float above) {
  switch (mode) {
  case BLEND_MULTIPLY:
    return beneath * above;
  case BLEND_SCREEN:
    return screen(beneath, above);
  case BLEND_OVERLAY:
    return hard_light(above, beneath);
  case BLEND_DARKEN:
    return MIN(beneath, above);
  case BLEND_LIGHTEN:
    return MAX(beneath, above);
  case BLEND_COLOUR_DODGE:
    return dodge(beneath, above);
  case BLEND_COLOUR_BURN:
    return burn(beneath, above);
  case BLEND_HARD_LIGHT:
    return hard_light(beneath, above);
  case BLEND_SOFT_LIGHT:
    return soft_light(beneath, above);
  case BLEND_DIFFERENCE:
    return fabsf(beneath - above);
  case BLEND_EXCLUSION:
    return beneath + above - 2 * beneath * above;
  case BLEND_ADD:
    return MIN(beneath + above, 1);
  case BLEND_SUBTRACT:
    return MAX(beneath - above, 0);
  case BLEND_DIVIDE:
    return divide(beneath, above);
  case BLEND_LINEAR_BURN:
    return MAX(beneath + above - 1, 0);
  case BLEND_VIVID_LIGHT:
    return above <= 0.5F ? burn(beneath, 2 * above) : dodge(beneath, 2 * above - 1);
  case BLEND_LINEAR_LIGHT:
    return CLAMP(beneath + 2 * above - 1, 0, 1);
  case BLEND_PIN_LIGHT:
    return CLAMP(beneath, 2 * above - 1, 2 * above);
  case BLEND_HARD_MIX:
    return beneath + above >= 1;
  default:
    return above;
  }
}

static float luminosity(const float rgb[3]) {
  return 0.3F * rgb[0] + 0.59F * rgb[1] + 0.11F * rgb[2];
}

static float lowest(const float rgb[3]) {
  return MIN(rgb[0], MIN(rgb[1], rgb[2]));
}

static float highest(const float rgb[3]) {
  return MAX(rgb[0], MAX(rgb[1], rgb[2]));
}

/* What would leave the range is drawn toward grey. */
static void take_luminosity(float rgb[3], const float from[3]) {
  float wanted = luminosity(from);
  float shift = wanted - luminosity(rgb);
  float low = lowest(rgb) + shift;
  float high = highest(rgb) + shift;
  float scale = 1;
  if (low < 0)
    scale = wanted / (wanted - low);
  else if (high > 1 && high > wanted)
    scale = (1 - wanted) / (high - wanted);

  for (int c = 0; c < 3; c++)
    rgb[c] = wanted + (rgb[c] + shift - wanted) * scale;
}

static void take_saturation(float rgb[3], const float from[3]) {
  float low = lowest(rgb);
  float range = highest(rgb) - low;
  float wanted = highest(from) - lowest(from);
  for (int c = 0; c < 3; c++)
    rgb[c] = range > 0 ? (rgb[c] - low) * wanted / range : 0;
}

static void mix(BlendMode mode, const float beneath[3], const float above[3], float mixed[3]) {
  size_t size = 3 * sizeof *mixed;
  switch (mode) {
  case BLEND_HUE:
    memcpy(mixed, above, size);
    take_saturation(mixed, beneath);
    take_luminosity(mixed, beneath);
    break;
  case BLEND_SATURATION:
    memcpy(mixed, beneath, size);
    take_saturation(mixed, above);
    take_luminosity(mixed, beneath);
    break;
  case BLEND_COLOUR:
    memcpy(mixed, above, size);
    take_luminosity(mixed, beneath);
    break;
  case BLEND_LUMINOSITY:
    memcpy(mixed, beneath, size);
    take_luminosity(mixed, above);
    break;
  case BLEND_DARKER_COLOUR:
    memcpy(mixed, luminosity(above) < luminosity(beneath) ? above : beneath, size);
    break;
  case BLEND_LIGHTER_COLOUR:
    memcpy(mixed, luminosity(above) > luminosity(beneath) ? above : beneath, size);
    break;
  default:
    for (int c = 0; c < 3; c++)
      mixed[c] = mix_channel(mode, beneath[c], above[c]);
  }
}

/* How much of each colour the result holds. Together they are its alpha. */
typedef struct {
  float beneath, above, mixed;
} Shares;

static Shares shares_of(BlendMode mode, float beneath, float above) {
  float both = beneath * above;
  switch (mode) {
  case BLEND_PLUS:
    return (Shares){beneath, above, 0};
  case BLEND_SOURCE_ATOP:
    return (Shares){beneath - both, both, 0};
  case BLEND_DESTINATION_IN:
    return (Shares){both, 0, 0};
  case BLEND_DESTINATION_OUT:
    return (Shares){beneath - both, 0, 0};
  case BLEND_DESTINATION_ATOP:
    return (Shares){both, above - both, 0};
  default:
    return (Shares){beneath - both, above - both, both};
  }
}

static Paint blend(Paint beneath, Paint above, BlendMode mode) {
  Shares shares = shares_of(mode, beneath.alpha, above.alpha);
  Paint result = {.alpha = MIN(shares.beneath + shares.above + shares.mixed, 1)};
  if (result.alpha <= 0)
    return (Paint){0};

  float mixed[3];
  mix(mode, beneath.rgb, above.rgb, mixed);
  for (int c = 0; c < 3; c++) {
    float sum =
        shares.beneath * beneath.rgb[c] + shares.above * above.rgb[c] + shares.mixed * mixed[c];
    result.rgb[c] = CLAMP(sum / result.alpha, 0, 1);
  }
  return result;
}

void blend_row(Paint *beneath, const Paint *above, int count, BlendMode mode, bool is_clipped) {
  for (int i = 0; i < count; i++) {
    if (above[i].alpha <= 0 && !blend_is_unbounded(mode))
      continue;

    Paint base = beneath[i];
    if (is_clipped)
      base.alpha = 1;
    bool hides_base = mode == BLEND_NORMAL && (above[i].alpha >= 1 || base.alpha <= 0);
    Paint result = hides_base ? above[i] : blend(base, above[i], mode);
    if (is_clipped)
      result.alpha *= beneath[i].alpha;
    beneath[i] = result;
  }
}
