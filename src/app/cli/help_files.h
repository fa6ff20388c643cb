/* What the build writes from the commands' tables. Each goes to standard output. */
#pragma once

void print_man_page(void);
void print_bash_completion(void);
