/* Picks the command. */
#include "app/cli/command.h"

#include "base/suggest.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static void print_overview(FILE *stream) {
  fputs("Usage: lilac COMMAND [ARGUMENT]...\n"
        "Give flat pictures light and form.\n\nCommands:\n",
        stream);
  for (size_t i = 0; commands[i]; i++)
    fprintf(stream, "  %-9s %s\n", commands[i]->name, commands[i]->summary);
  fprintf(stream,
          "\n\"lilac COMMAND --help\" describes one; \"lilac --version\" prints the version.\n"
          "\nExample:\n  %s\n",
          relight_command.example);
}

static int refuse_command(const char *word, Console *console) {
  Suggestion suggestion = suggest_start(word, strlen(word));
  for (size_t i = 0; commands[i]; i++)
    suggest_offer(&suggestion, commands[i]->name);
  Error error;
  fail(&error, NULL, "unknown command \"%s\"", word);
  if (!suggest_hint(&suggestion, &error))
    message_hint(&error, "see lilac --help");
  console_print(console, &error);
  return EXIT_BAD_USAGE;
}

static int run(int count, char **words, Console *console) {
  if (count < 2)
    return print_overview(stderr), EXIT_BAD_USAGE;
  const char *first = words[1];
  if (!strcmp(first, "--help") || !strcmp(first, "-h") || !strcmp(first, "help"))
    return print_overview(stdout), EXIT_SUCCESS;
  for (size_t i = 0; commands[i]; i++)
    if (!strcmp(first, commands[i]->name))
      return command_main(commands[i], count - 1, words + 1, console);
  bool is_for_render = first[0] == '-' || strpbrk(first, "./") || !access(first, F_OK);
  return is_for_render ? command_main(&render_command, count, words, console)
                       : refuse_command(first, console);
}

static void prepare_process(void) {
  /* Passing a file size limit should be an error with a message, like a full disk. */
  signal(SIGXFSZ, SIG_IGN);
  /* Each frame stays open, and a script may have as many as the usual limit on open files. */
  struct rlimit files;
  if (getrlimit(RLIMIT_NOFILE, &files))
    return;
  files.rlim_cur = MAX(files.rlim_cur, MIN(files.rlim_max, 4096));
  setrlimit(RLIMIT_NOFILE, &files);
}

int main(int count, char **words) {
  Console console;
  console_open(&console);
  prepare_process();
  int status = run(count, words, &console);
  if ((fflush(stdout) || ferror(stdout)) && !status) {
    Error error;
    fail_errno(&error, "standard output", "cannot write");
    console_print(&console, &error);
    status = EXIT_BAD_INPUT;
  }
  console_close(&console);
  return status;
}
