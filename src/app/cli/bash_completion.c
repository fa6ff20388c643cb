/* Writes bash's completion function from the commands' tables. */
#include "app/cli/help_files.h"

#include "app/cli/command.h"

#include <stdio.h>

static void print_choices(const Option *option) {
  printf("      --%s", option->name);
  if (option->letter)
    printf(" | -%c", option->letter);
  printf(") choices='%s' ;;\n", option->value);
}

static void print_case(const Command *command) {
  printf("    %s)\n      words='", command->name);
  for (int i = 0; i < option_count(command); i++)
    printf("%s--%s", i ? " " : "", option_at(command, i)->name);

  puts("'\n      case $previous in");
  for (int i = 0; i < option_count(command); i++)
    if (option_has_choices(option_at(command, i)))
      print_choices(option_at(command, i));
  puts("      esac\n      ;;");
}

/* Where it offers nothing, the shell offers file names. */
void print_bash_completion(void) {
  fputs("# shellcheck shell=bash\n_lilac() {\n  local commands='", stdout);
  for (size_t i = 0; commands[i]; i++)
    printf("%s%s", i ? " " : "", commands[i]->name);

  puts("'\n"
       "  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}\n"
       "  local command=${COMP_WORDS[1]} words='' choices=''\n"
       "  # The shell splits --look=toon into three words.\n"
       "  [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
       "  [[ $word == = ]] && word=''\n"
       "  [[ \" $commands \" == *\" $command \"* ]] || command=render\n"
       "  if ((COMP_CWORD == 1)); then\n"
       "    choices=$commands\n"
       "    [[ $word == -* ]] && choices='--help --version'\n"
       "  else\n"
       "    case $command in");
  for (size_t i = 0; commands[i]; i++)
    print_case(commands[i]);

  puts("    esac\n"
       "  fi\n"
       "  [[ -z $choices && $word == -* ]] && choices=$words\n"
       "  mapfile -t COMPREPLY < <(compgen -W \"${choices//|/ }\" -- \"$word\")\n"
       "}\n"
       "complete -o default -F _lilac lilac");
}
