/* lilac check: what is wrong with files, without rendering them. */
#include "app/cli/options.h"

#include "app/jobs/check.h"
#include "base/progress.h"

#include <stdlib.h>

static int check(const Invocation *invocation, const ScriptSettings *settings) {
  int status = EXIT_SUCCESS;
  Progress progress = progress_for(settings->reporter);
  int files_left = (int)invocation->operands.count;
  ARRAY_EACH (path, &invocation->operands) {
    ScriptSettings step = *settings;
    step.reporter = progress_until(&progress, progress_sharing_rest(&progress, files_left--));

    Verdict verdict;
    Printer contents = {0};
    if (file_check(*path, &step, &verdict, &contents))
      console_confirm(invocation->console, *path, verdict.text, contents.bytes.items);
    else
      status = EXIT_BAD_INPUT;
    free(contents.bytes.items);
  }
  return status;
}

static int run(Invocation *invocation) {
  return with_script_settings(invocation, check);
}

const Command check_command = {
    .name = "check",
    .operands = "FILE...",
    .summary = "find what is wrong with files, without rendering",
    .description =
        "Check files of any format that Lilac reads, told apart by content. A load script "
        "is checked\nwith all that it refers to, and the top level of its Lua is run. Of art, it "
        "lists the size,\nlayers and frames.",
    .example = "lilac check poster.lilac head.lmesh",
    .fewest_operands = 1,
    .most_operands = SIZE_MAX,
    .options = (const Option[]){OPTION_SET, OPTION_TRUST, {0}},
    .run = run,
};
