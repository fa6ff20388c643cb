/* lilac new: starts a project from flat art. */
#include "app/cli/art_options.h"

#include "app/jobs/new_project.h"
#include "base/limits.h"

#include <stdlib.h>

static int run(Invocation *invocation) {
  const char *folder = invocation->operands.items[0];
  const char *art = option_value(invocation, "from");
  if (!art || !*folder)
    return usage_error(invocation, "new needs a folder, and --from with the art");

  FormOptions options;
  int most_triangles;
  if (!options_of_form(invocation, SHAPE_AUTO, &options))
    return EXIT_BAD_USAGE;
  if (!option_triangles(invocation, LIMIT_FITTED_TRIANGLES, &most_triangles))
    return EXIT_BAD_USAGE;

  Error error;
  if (!new_project_write(folder, art, &options, most_triangles, &invocation->console->reporter,
                         &error))
    return exit_status(invocation, false, &error);

  Message note;
  message_set(&note, MESSAGE_NOTE, folder,
              "the project is ready; in that folder, run: lilac render " NEW_LOAD_SCRIPT);
  console_print(invocation->console, &note);
  return EXIT_SUCCESS;
}

const Command new_command = {
    .name = "new",
    .operands = "DIR",
    .summary = "start a project from flat art",
    .description = "Write the art, a form file, a mesh, a palette and two scripts into "
                   "DIR.\nNothing is overwritten.",
    .example = "lilac new hero --from hero.png",
    .fewest_operands = 1,
    .most_operands = 1,
    .options =
        (const Option[]){
            {"from", 0, "ART", "the art"},
            OPTIONS_SHAPE("auto"),
            OPTION_TRIANGLES,
            {0},
        },
    .run = run,
};
