/* lilac render */
#include "app/cli/options.h"

#include "app/jobs/render.h"
#include "base/limits.h"
#include "base/path.h"

#include <stdlib.h>
#include <string.h>

static bool option_frames(const Invocation *invocation, const ScriptSettings *settings,
                          Animation *animation) {
  const char *value = option_value(invocation, "frames");
  const char *rest = value;
  bool ok = take_integer(&rest, 0, LAST_FRAME, &animation->first);
  animation->last = animation->first;
  if (!ok ||
      (*rest && (*rest++ != '-' ||
                 !take_integer(&rest, animation->first, LAST_FRAME, &animation->last) || *rest)))
    return !usage_error(invocation,
                        "--frames takes FIRST-LAST or one frame, from 0 to %d, not \"%s\"",
                        LAST_FRAME, value);
  for (size_t i = 0; i < settings->parameter_count; i++)
    if (!strcmp(settings->parameters[i].name, FRAME_PARAMETER))
      return !usage_error(invocation, "--frames sets \"" FRAME_PARAMETER "\", so --set cannot");
  int count = pattern_count_frames(animation->pattern);
  return count > 0 ||
         (!count && (animation->first == animation->last || !strcmp(animation->pattern, "-"))) ||
         !usage_error(invocation, "with --frames, -o needs a place for the number, as in "
                                  "out_%%04d.png, and %%%% for any other %%");
}

static int animate(const Invocation *invocation, const RenderOptions *options) {
  const char *script = invocation->operands.items[0];
  const char *output = option_value(invocation, "out");
  char *stem = path_with_ending(script, "");
  Printer beside_script = {.failed = !stem};
  for (const char *c = stem; c && *c; c++)
    print_to(&beside_script, "%c%s", *c, *c == '%' ? "%" : "");
  print_to(&beside_script, "_%%04d.png");
  Animation animation = {output ? output : beside_script.bytes.items};
  Error error;
  int status =
      beside_script.failed ? exit_status(invocation, fail_memory(&error), &error)
      : option_frames(invocation, &options->script, &animation)
          ? exit_status(invocation, render_animation(script, &animation, options, &error), &error)
          : EXIT_BAD_USAGE;
  free(beside_script.bytes.items);
  free(stem);
  return status;
}

static int render(const Invocation *invocation, const ScriptSettings *settings) {
  RenderOptions options = {.depth = option_depth(invocation),
                           .is_small = option_choice(invocation, "compress"),
                           .engine = (EngineChoice)option_choice(invocation, "engine"),
                           .explains = option_is_set(invocation, "explain"),
                           .script = *settings};
  const char *script = invocation->operands.items[0];
  const char *output = option_value(invocation, "out");
  if (!option_integer(invocation, "preview", 1, LIMIT_IMAGE_SIDE, &options.preview) ||
      !option_integer(invocation, "threads", 1, LIMIT_THREADS, &options.threads) ||
      (output && !option_picture_path(invocation)))
    return EXIT_BAD_USAGE;
  if (option_is_set(invocation, "frames"))
    return animate(invocation, &options);
  Error error;
  char *beside_script = path_with_ending(script, ".png");
  bool ok = beside_script ? render_to_png(script, output ? output : beside_script, &options, &error)
                          : fail_memory(&error);
  free(beside_script);
  return exit_status(invocation, ok, &error);
}

static int run(Invocation *invocation) {
  return with_script_settings(invocation, render);
}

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
            {"frames", 0, "A-B", "render each of these frames, to names such as out_%04d.png"},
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
