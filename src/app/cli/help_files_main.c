/* lilac-manual man|bash */
#include "app/cli/help_files.h"

#include <stdio.h>
#include <string.h>

int main(int count, char **words) {
  if (count != 2)
    return 2;
  (strcmp(words[1], "man") != 0 ? print_bash_completion : print_man_page)();
  return fflush(stdout) != 0;
}
