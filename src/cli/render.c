/* lilac render */
#include "cli/command.h"

#include "base/limits.h"
#include "base/path.h"
#include "render/render.h"

#include <stdlib.h>
#include <string.h>

typedef ARRAY(Parameter) Parameters;

/* Returns 0 or an exit status. */
static int collect_parameters(const Invocation *invocation, Parameters *parameters) {
  ARRAY_EACH (given, &invocation->options) {
    if (strcmp(given->option->name, "set") != 0) continue;
    const char *equals = strchr(given->value, '=');
    if (!equals || equals == given->value)
      return usage_error(invocation, "--set takes NAME=VALUE, not \"%s\"", given->value);
    Error error;
    char *name = array_reserve(parameters, 1)
                     ? strndup(given->value, (size_t)(equals - given->value))
                     : NULL;
    if (!name) return exit_status(invocation, fail_memory(&error), &error);
    parameters->items[parameters->count++] = (Parameter){name, equals + 1};
  }
  return 0;
}

static int render(const Invocation *invocation, const Parameters *parameters) {
  RenderOptions options = {.depth = option_choice(invocation, "depth") ? 16 : 8,
                           .trusted = option_value(invocation, "trust") != NULL,
                           .parameters = parameters->items,
                           .parameter_count = parameters->count,
                           .reporter = &invocation->console->reporter};
  const char *script = invocation->operands.items[0], *output = option_value(invocation, "out");
  if (!option_integer(invocation, "preview", 1, LIMIT_IMAGE_SIDE, &options.preview) ||
      !option_integer(invocation, "threads", 1, LIMIT_THREADS, &options.threads) ||
      (output && !check_picture_destination(invocation, output)))
    return EXIT_BAD_USAGE;
  Error error;
  char *beside_script = path_with_ending(script, ".png");
  bool ok = beside_script ? render_to_png(script, output ? output : beside_script, &options, &error)
                          : fail_memory(&error);
  free(beside_script);
  return exit_status(invocation, ok, &error);
}

static int run(Invocation *invocation) {
  Parameters parameters = {0};
  int status = collect_parameters(invocation, &parameters);
  if (!status) status = render(invocation, &parameters);
  ARRAY_EACH (parameter, &parameters) free((char *)parameter->name);
  free(parameters.items);
  return status;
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
            {"set", 0, "NAME=VALUE", "give lilac_param a value; may be repeated"},
            {"depth", 0, "8|16", "bits a sample (8)"},
            {"threads", 0, "N", "threads to use (one for each processor)"},
            {"trust", 0, NULL, "let the script use files, programs and any memory"},
            {0},
        },
    .run = run,
};
