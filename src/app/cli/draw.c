/* lilac draw: a picture of a file that holds shapes. */
#include "app/cli/options.h"

#include "app/jobs/draw.h"
#include "geometry/holos/holos.h"

static int draw(const Invocation *invocation, const ScriptSettings *settings) {
  DrawOptions options = {DEFAULT_DRAWING_SIDE,
                         DEFAULT_DRAWING_SIDE,
                         .samples = 1,
                         .depth = option_depth(invocation),
                         .is_compatible = option_is_set(invocation, "compat"),
                         .reporter = settings->reporter};

  const char *output = option_picture_path(invocation);
  if (!output)
    return EXIT_BAD_USAGE;
  if (!option_pair(invocation, "size", &options.width, &options.height))
    return EXIT_BAD_USAGE;
  if (!option_integer(invocation, "samples", 1, MOST_SAMPLES, &options.samples))
    return EXIT_BAD_USAGE;

  Error error;
  bool ok = file_draw(invocation->operands.items[0], output, &options, settings, &error);
  return exit_status(invocation, ok, &error);
}

static int run(Invocation *invocation) {
  return with_script_settings(invocation, draw);
}

const Command draw_command = {
    .name = "draw",
    .operands = "FILE",
    .summary = "draw a holos script, a chunk file or a scene",
    .description = "Draw a holos script, a file of mesh chunks or a scene. It needs -o.",
    .example = "lilac draw shapes.lua -o shapes.png --size 800x600 --samples 16",
    .fewest_operands = 1,
    .most_operands = 1,
    .options =
        (const Option[]){
            OPTION_OUT_PNG,
            {"size", 0, "WxH", "the size in pixels (1024x1024)"},
            {"samples", 0, "N", "samples for each pixel, to smooth edges (1)"},
            OPTION_DEPTH,
            OPTION_COMPAT,
            OPTION_SET,
            OPTION_TRUST,
            {0},
        },
    .run = run,
};
