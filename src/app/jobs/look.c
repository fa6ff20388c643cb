#include "app/jobs/look.h"

#include "base/number_text.h"

#include <float.h>
#include <string.h>

/* The same as light.lamp in lua/lilac/light.lua. */
Look look_default(void) {
  return (Look){"soft", 125, 42, 0xfff6e8, 0x9099b8};
}

bool look_read_light(Look *look, const char *text) {
  return take_number(&text, -DBL_MAX, DBL_MAX, &look->azimuth) && *text++ == ',' &&
         take_number(&text, -90, 90, &look->elevation) && !*text;
}

bool look_read_colour(int *colour, const char *text) {
  text += *text == '#';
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
