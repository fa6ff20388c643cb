/* lilac render */
#include "cli/options.h"

#include "base/limits.h"
#include "base/path.h"
#include "render/render.h"

#include <stdlib.h>

static int render(const Invocation *invocation, const ScriptSettings *settings) {
  RenderOptions options = {.depth = option_depth(invocation),
                           .is_small = option_choice(invocation, "compress"),
                           .engine = (EngineChoice)option_choice(invocation, "engine"),
                           .explains = option_is_set(invocation, "explain"),
                           .script = *settings};
  const char *script = invocation->operands.items[0], *output = option_value(invocation, "out");
  if (!option_integer(invocation, "preview", 1, LIMIT_IMAGE_SIDE, &options.preview) ||
      !option_integer(invocation, "threads", 1, LIMIT_THREADS, &options.threads) ||
      (output && !option_picture_path(invocation)))
    return EXIT_BAD_USAGE;
  Error error;
  char *beside_script = path_with_ending(script, ".png");
  bool ok = beside_script ? render_to_png(script, output ? output : beside_script, &options, &error)
                          : fail_memory(&error);
  free(beside_script);
  return exit_status(invocation, ok, &error);
}

static int run(Invocation *invocation) { return with_script_settings(invocation, render); }

const Command render_command = {
    .name = "render",
    .operands = "SCRIPT.lilac",
    .summary = "render a load script to a PNG",
    .description = "Render a load script to a PNG. The word \"render\" may be left out.",
    .example = "lilac render poster.lilac --preview 4 --set hour=18 -o dusk.png",
    .fewest_operands = 1,
    .most_operands = 1,
    .options =
        (const Option[]){
            {"out", 'o', "OUT.png", "the picture, or - for standard output (SCRIPT.png)"},
            {"preview", 0, "N", "render every Nth pixel of every Nth row"},
            OPTION_SET,
            OPTION_DEPTH,
            {"compress", 0, "fast|small", "favour speed or size (fast)"},
            {"threads", 0, "N", "threads to use (one for each processor)"},
            {"engine", 0, ENGINE_NAMES, "what runs the script (auto); vector fails if it cannot"},
            {"explain", 0, NULL, "say which engine runs the script, and why"},
            OPTION_TRUST,
            {0},
        },
    .run = run,
};
