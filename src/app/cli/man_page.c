/* Writes the man page, in roff, from the commands' tables. */
#include "app/cli/help_files.h"

#include "app/cli/command.h"
#include "lilac/lilac.h"

#include <stdio.h>

/* Only `text` is escaped. The \& keeps a full stop at the start of a line from being a request. */
static void print_text(const char *before, const char *text, const char *after) {
  printf("%s\\&", before);
  for (; *text; text++) {
    if (*text == '-' || *text == '\\')
      putchar('\\');
    putchar(*text == '\n' ? ' ' : *text);
  }
  fputs(after, stdout);
}

static void print_option(const Option *option) {
  fputs(".TP\n", stdout);
  if (option->letter)
    printf("\\fB\\-%c\\fR, ", option->letter);
  print_text("\\fB\\-\\-", option->name, "\\fR");
  if (option->value)
    print_text(" \\fI", option->value, "\\fR");
  print_text("\n", option->help, "\n");
}

static void print_command(const Command *command) {
  printf(".SS lilac %s", command->name);
  print_text(" ", command->operands, "\n");
  print_text("", command->description, "\n");
  for (const Option *option = command->options; option->name; option++)
    print_option(option);
  print_text(".PP\nExample:\n.RS\n", command->example, "\n.RE\n");
}

void print_man_page(void) {
  printf(".TH LILAC 1 \"\" \"Lilac %s\" \"User Commands\"\n.nh\n.ad l\n", lilac_version());
  puts(".SH NAME\nlilac \\- give flat pictures light and form\n"
       ".SH SYNOPSIS\n.B lilac\n\\fICOMMAND\\fR [\\fIARGUMENT\\fR]...\n"
       ".SH DESCRIPTION\nLilac inflates flat art and lights it. It also renders load scripts, in "
       "which a short Lua function turns PNG layers, palettes, meshes of normals and 3D drawings "
       "into each pixel's colour.\n.SH COMMANDS");
  for (size_t i = 0; commands[i]; i++)
    print_command(commands[i]);

  puts(".SH OPTIONS\nEvery command takes these.");
  const Command bare = {0};
  for (int i = 0; i < option_count(&bare); i++)
    print_option(option_at(&bare, i));

  puts(".SH EXIT STATUS\n0 is success, 1 is bad input or a failed run, and 2 is bad usage.\n"
       ".SH ENVIRONMENT\n.TP\n.B NO_COLOR\nIf it is set, messages have no colour.\n"
       ".SH SEE ALSO\nThe manual and the examples are in \\fIshare/doc/lilac\\fR, under the "
       "prefix that Lilac is installed in, such as \\fI/usr\\fR.");
}
