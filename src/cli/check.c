/* lilac check */
#include "cli/options.h"

#include "files/check.h"

#include <stdlib.h>

static int run(Invocation *invocation) {
  ScriptSettings settings;
  int status = option_script_settings(invocation, &settings) ? EXIT_SUCCESS : EXIT_BAD_USAGE;
  ARRAY_EACH (path, &invocation->operands) {
    Verdict verdict;
    if (status == EXIT_BAD_USAGE) break;
    if (file_check(*path, &settings, &verdict))
      console_confirm(invocation->console, *path, verdict.text);
    else
      status = EXIT_BAD_INPUT;
  }
  script_settings_free(&settings);
  return status;
}

const Command check_command = {
    .name = "check",
    .operands = "FILE...",
    .summary = "find what is wrong with files, without rendering",
    .description =
        "Check files of any format that Lilac reads, told apart by content. A load script "
        "is checked\nwith all that it refers to, and the top level of its Lua is run.",
    .example = "lilac check poster.lilac head.lmesh",
    .fewest_operands = 1,
    .most_operands = SIZE_MAX,
    .options = (const Option[]){OPTION_SET, OPTION_TRUST, {0}},
    .run = run,
};
