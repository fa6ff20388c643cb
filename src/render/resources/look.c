/* The default look, and the texts in which lights are given. */
#include "render/resources/look.h"

#include "base/number_text.h"
#include "language/sandbox/default_lamp.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

Look look_default(void) {
  Look look = {"soft", DEFAULT_LAMP_AZIMUTH, DEFAULT_LAMP_ELEVATION};
  look_read_colour(&look.light_colour, DEFAULT_LAMP_COLOUR);
  look_read_colour(&look.ambient_colour, DEFAULT_AMBIENT_COLOUR);
  return look;
}

bool look_read_light(Look *look, const char *text) {
  if (!take_number(&text, -DBL_MAX, DBL_MAX, &look->azimuth) || *text != ',')
    return false;
  text++;
  if (!take_number(&text, -90, 90, &look->elevation))
    return false;
  return *text == 0;
}

bool look_read_colour(int *colour, const char *text) {
  if (*text == '#')
    text++;
  size_t size = strlen(text);
  if (size != 3 && size != 6)
    return false;

  *colour = 0;
  for (size_t i = 0; i < 6; i++) {
    int digit = hex_digit(text[i * size / 6]);
    if (digit < 0)
      return false;
    *colour = *colour << 4 | digit;
  }
  return true;
}

ColourText colour_text(int colour) {
  ColourText result;
  snprintf(result.text, sizeof result.text, "#%06x", (unsigned)colour & 0xffffff);
  return result;
}
