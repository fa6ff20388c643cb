/* lilac relight */
#include "app/cli/art_options.h"

#include "app/jobs/art_outputs.h"
#include "render/pipeline/map_picture.h"

typedef struct {
  FigureOptions figure;
  Look look;
} Request;

static bool option_light(const Invocation *invocation, Look *look) {
  const char *value = option_value(invocation, "light");
  return !value || look_read_light(look, value) ||
         !usage_error(
             invocation,
             "--light takes AZIMUTH,ELEVATION in degrees, the elevation from -90 to 90, not \"%s\"",
             value);
}

static bool option_colour(const Invocation *invocation, const char *name, int *colour) {
  const char *value = option_value(invocation, name);
  return !value || look_read_colour(colour, value) ||
         !usage_error(invocation, "--%s takes six or three hex digits, such as ffd9a0, not \"%s\"",
                      name, value);
}

static bool relight(const char *art_path, const char *output_path, const Reporter *reporter,
                    void *context, Error *error) {
  Request *request = context;
  request->figure.inflate.reporter = reporter;
  return relight_to_file(art_path, output_path, &request->figure, &request->look, error);
}

static int run(Invocation *invocation) {
  Request request = {{.mesh_path = option_value(invocation, "mesh"),
                      .normals_path = option_value(invocation, "normals"),
                      .is_directx = option_choice(invocation, "mode"),
                      .depth = option_depth(invocation)},
                     look_default()};
  if (option_is_set(invocation, "look"))
    request.look.name = option_value(invocation, "look");
  bool ok = option_inflate(invocation, &request.figure.inflate) &&
            option_light(invocation, &request.look) &&
            option_colour(invocation, "light-color", &request.look.light_colour) &&
            option_colour(invocation, "ambient-color", &request.look.ambient_colour);
  return ok ? for_each_art(invocation, relight, &request) : EXIT_BAD_USAGE;
}

const Command relight_command = {
    .name = "relight",
    .operands = "ART.png...",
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
             "degrees from the right toward the top, and toward you (125,42)"},
            {"light-color", 0, "RRGGBB", "the lamp's colour (fff6e8)"},
            {"ambient-color", 0, "RRGGBB", "the colour of the light in the shadows (9099b8)"},
            OPTIONS_INFLATE,
            OPTION_MESH,
            {"normals", 0, "MAP.png", "take the form from a normal map"},
            {"mode", 0, MAP_MODE_NAMES, "whether that map's green is up or down (opengl)"},
            OPTION_DEPTH,
            {0},
        },
    .run = run,
};
