/* The program's entry: it prepares the process and picks the command. */
#include "app/cli/command.h"

#include "base/suggest.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* Each frame stays open, and a script may have as many as the usual limit on open files. */
enum { OPEN_FILES_WANTED = 4096 };

static void print_overview(FILE *stream) {
  fputs("Usage: lilac COMMAND [ARGUMENT]...\n"
        "Give flat pictures light and form.\n\nCommands:\n",
        stream);
  for (size_t i = 0; commands[i]; i++)
    fprintf(stream, "  %-9s %s\n", commands[i]->name, commands[i]->summary);
  fprintf(stream,
          "\n\"lilac COMMAND --help\" describes one; \"lilac --version\" prints the version.\n"
          "\nExample:\n  %s\n",
          shade_command.example);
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

/* "render" may be left out before an option or a file's name. */
static bool is_for_render(const char *word) {
  if (word[0] == '-' || strpbrk(word, "./"))
    return true;
  return access(word, F_OK) == 0;
}

static int run(int count, char **words, Console *console) {
  if (count < 2) {
    print_overview(stderr);
    return EXIT_BAD_USAGE;
  }
  const char *first = words[1];
  if (!strcmp(first, "--help") || !strcmp(first, "-h") || !strcmp(first, "help")) {
    print_overview(stdout);
    return EXIT_SUCCESS;
  }

  for (size_t i = 0; commands[i]; i++)
    if (!strcmp(first, commands[i]->name))
      return command_main(commands[i], count - 1, words + 1, console);
  if (is_for_render(first))
    return command_main(&render_command, count, words, console);
  return refuse_command(first, console);
}

static void prepare_process(void) {
  /* Passing a file size limit should be an error with a message, like a full disk. */
  signal(SIGXFSZ, SIG_IGN);

  struct rlimit files;
  if (getrlimit(RLIMIT_NOFILE, &files))
    return;
  files.rlim_cur = MAX(files.rlim_cur, MIN(files.rlim_max, OPEN_FILES_WANTED));
  setrlimit(RLIMIT_NOFILE, &files);
}

/* False if anything that was printed did not arrive. */
static bool flush_standard_output(void) {
  if (fflush(stdout))
    return false;
  return !ferror(stdout);
}

int main(int count, char **words) {
  Console console;
  console_open(&console);
  prepare_process();
  int status = run(count, words, &console);

  bool is_written = flush_standard_output();
  if (!is_written && status == EXIT_SUCCESS) {
    Error error;
    fail_errno(&error, "standard output", "cannot write");
    console_print(&console, &error);
    status = EXIT_BAD_INPUT;
  }

  console_close(&console);
  return status;
}
