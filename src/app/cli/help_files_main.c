/* lilac-help-files man|bash: what the build runs to write the man page and the completion. */
#include "app/cli/help_files.h"

#include <stdio.h>
#include <string.h>

int main(int count, char **words) {
  if (count != 2)
    return 2;

  if (!strcmp(words[1], "man"))
    print_man_page();
  else
    print_bash_completion();
  return fflush(stdout) != 0;
}
