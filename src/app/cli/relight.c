/* lilac relight: lights flat art with a built-in look. */
#include "app/cli/art_options.h"

#include "image/raster/normal_map.h"
#include "language/sandbox/default_lamp.h"

#define DEFAULT_LIGHT TEXT_OF(DEFAULT_LAMP_AZIMUTH) "," TEXT_OF(DEFAULT_LAMP_ELEVATION)

static bool option_light(const Invocation *invocation, Look *look) {
  const char *value = option_value(invocation, "light");
  if (!value || look_read_light(look, value))
    return true;
  usage_error(
      invocation,
      "--light takes AZIMUTH,ELEVATION in degrees, the elevation from -90 to 90, not \"%s\"",
      value);
  return false;
}

static bool option_colour(const Invocation *invocation, const char *name, int *colour) {
  const char *value = option_value(invocation, name);
  if (!value || look_read_colour(colour, value))
    return true;
  usage_error(invocation, "--%s takes six or three hex digits, such as ffd9a0, not \"%s\"", name,
              value);
  return false;
}

static bool options_of_look(const Invocation *invocation, Look *look) {
  *look = look_default();
  if (option_is_set(invocation, "look"))
    look->name = option_value(invocation, "look");
  if (!option_light(invocation, look))
    return false;
  if (!option_colour(invocation, "light-color", &look->light_colour))
    return false;
  return option_colour(invocation, "ambient-color", &look->ambient_colour);
}

static int run(Invocation *invocation) {
  Look look;
  ArtJob job = {.picture.depth = option_depth(invocation), .look = &look};
  if (!options_of_form(invocation, &job.form))
    return EXIT_BAD_USAGE;
  if (!options_of_look(invocation, &look))
    return EXIT_BAD_USAGE;
  job.form.is_directx = option_choice(invocation, "mode");
  return run_art_job(invocation, &job);
}

const Command relight_command = {
    .name = "relight",
    .operands = "ART...",
    .summary = "give flat art light and form",
    .description = "Inflate the art, and light it with one of the built-in looks.",
    .example = "lilac relight hero.png -o hero_lit.png --look gloss --light 60,35",
    .fewest_operands = 1,
    .most_operands = SIZE_MAX,
    .options =
        (const Option[]){
            {"out", 'o', "OUT", "the picture, - for standard output, or a folder/"},
            {"look", 0, LOOK_NAMES, "the style (soft)"},
            {"light", 0, "AZIMUTH,ELEVATION",
             "degrees from the right toward the top, and toward you (" DEFAULT_LIGHT ")"},
            {"light-color", 0, "RRGGBB", "the lamp's colour (" DEFAULT_LAMP_COLOUR ")"},
            {"ambient-color", 0, "RRGGBB",
             "the colour of the light in the shadows (" DEFAULT_AMBIENT_COLOUR ")"},
            OPTIONS_INFLATE,
            OPTION_MESH,
            {"normals", 0, "MAP", "take the form from a normal map"},
            {"mode", 0, MAP_MODE_NAMES, "whether that map's green is up or down (opengl)"},
            OPTION_DEPTH,
            {0},
        },
    .run = run,
};
