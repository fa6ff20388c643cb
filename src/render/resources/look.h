/* A built-in style, and its lights. */
#pragma once

#include "base/common.h"

/* Each is a script in lua/looks. */
#define LOOK_NAMES "soft|toon|gloss|metal|pencil"

typedef struct {
  const char *name;
  double azimuth, elevation;        /* in degrees */
  int light_colour, ambient_colour; /* 0xRRGGBB */
} Look;

Look look_default(void);

/* "AZIMUTH,ELEVATION" */
bool look_read_light(Look *look, const char *text);

/* "RRGGBB" or "RGB", with or without a "#" */
bool look_read_colour(int *colour, const char *text);

/* "#rrggbb" */
typedef struct {
  char text[8];
} ColourText;

ColourText colour_text(int colour);
