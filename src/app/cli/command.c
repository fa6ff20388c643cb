#include "app/cli/command.h"

#include "base/suggest.h"
#include "lilac/lilac.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_OPTIONS = 32, FIRST_LONG_CODE = 256 };

const Command *const commands[] = {&relight_command,
                                   &inflate_command,
                                   &new_command,
                                   &edit_command,
                                   &render_command,
                                   &check_command,
                                   &convert_command,
                                   &bake_command,
                                   &draw_command,
                                   &scene_command,
                                   NULL};

static const Option common_options[] = {
    {"quiet", 'q', NULL, "print no warnings, notes or progress"},
    {"help", 'h', NULL, "print this help"},
    {"version", 0, NULL, "print the version"},
    {0},
};

const Option *option_at(const Command *command, int index) {
  const Option *option = command->options;
  for (;; index--, option++) {
    if (!option || !option->name) {
      if (option == &common_options[COUNT_OF(common_options) - 1])
        return NULL;
      option = common_options;
    }
    if (!index)
      return option;
  }
}

void print_version(void) {
  printf("lilac %s\n", lilac_version());
}

static void print_help(const Command *command) {
  printf("Usage: lilac %s %s [OPTION]...\n%s\n\nOptions:\n", command->name, command->operands,
         command->description);
  const Option *option;
  for (int i = 0; (option = option_at(command, i)); i++) {
    enum { HELP_COLUMN = 28 };
    int width = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
    width += printf("--%s%s%s", option->name, option->value ? " " : "",
                    option->value ? option->value : "");
    if (width + 2 > HELP_COLUMN)
      putchar('\n'), width = 0;
    printf("%*s%s\n", HELP_COLUMN - width, "", option->help);
  }
  printf("\nExample:\n  %s\n", command->example);
}

int usage_error(const Invocation *invocation, const char *format, ...) {
  Error error;
  va_list arguments;
  va_start(arguments, format);
  message_format(&error, MESSAGE_ERROR, NULL, format, arguments);
  va_end(arguments);
  message_hint(&error, "see lilac %s --help", invocation->command->name);
  console_print(invocation->console, &error);
  return EXIT_BAD_USAGE;
}

int exit_status(const Invocation *invocation, bool ok, const Error *error) {
  if (!ok)
    console_print(invocation->console, error);
  return ok ? EXIT_SUCCESS : EXIT_BAD_INPUT;
}

static int find_choice(const char *choices, const char *value) {
  for (int position = 0; *choices; position++) {
    size_t size = strcspn(choices, "|");
    if (size == strlen(value) && !strncmp(choices, value, size))
      return position;
    choices += size + (choices[size] != 0);
  }
  return -1;
}

static const Option *option_with_code(const Command *command, int code) {
  const Option *option;
  for (int i = 0; (option = option_at(command, i)); i++)
    if (code == FIRST_LONG_CODE + i || (code && code == option->letter))
      break;
  return option;
}

static int refuse_option(const Invocation *invocation, const char *word) {
  const Option *option = option_with_code(invocation->command, optopt);
  if (option)
    return usage_error(invocation, "--%s %s", option->name,
                       option->value ? "needs a value" : "takes no value");
  if (optopt)
    return usage_error(invocation, "unknown option -%c", optopt);
  Suggestion suggestion = suggest_start(word + 2, strcspn(word + 2, "="));
  for (int i = 0; (option = option_at(invocation->command, i)); i++)
    suggest_offer(&suggestion, option->name);
  if (!suggest_is_close(&suggestion))
    return usage_error(invocation, "unknown option %s", word);
  return usage_error(invocation, "unknown option %s; did you mean --%s?", word, suggestion.best);
}

/* words[0] is skipped, as getopt does. Returns 0 or an exit status. */
static int parse(Invocation *invocation, int count, char **words) {
  struct option table[MOST_OPTIONS + 1] = {0};
  char letters[2 * MOST_OPTIONS + 2] = "-";
  char *letter = letters + 1;
  const Option *option;
  for (int i = 0; (option = option_at(invocation->command, i)); i++) {
    table[i] = (struct option){option->name, option->value != NULL, NULL, FIRST_LONG_CODE + i};
    if (option->letter)
      *letter++ = option->letter;
    if (option->letter && option->value)
      *letter++ = ':';
  }
  opterr = 0;
  for (int code; (code = getopt_long(count, words, letters, table, NULL)) != -1;) {
    if (code == 1) {
      invocation->operands.items[invocation->operands.count++] = optarg;
      continue;
    }
    option = option_with_code(invocation->command, code);
    if (!option)
      return refuse_option(invocation, words[optind - 1]);
    if (option->value && strchr(option->value, '|') && find_choice(option->value, optarg) < 0)
      return usage_error(invocation, "--%s takes %s, not \"%s\"", option->name, option->value,
                         optarg);
    if (option->value && !optarg[0])
      return usage_error(invocation, "--%s needs a value", option->name);
    invocation->options.items[invocation->options.count++] =
        (GivenOption){option, option->value ? optarg : ""};
  }
  while (optind < count)
    invocation->operands.items[invocation->operands.count++] = words[optind++];
  return 0;
}

static int dispatch(Invocation *invocation) {
  const Command *command = invocation->command;
  if (option_value(invocation, "help"))
    return print_help(command), EXIT_SUCCESS;
  if (option_value(invocation, "version"))
    return print_version(), EXIT_SUCCESS;
  if (invocation->operands.count < command->fewest_operands)
    return usage_error(invocation, "%s needs %s", command->name, command->operands);
  if (invocation->operands.count > command->most_operands)
    return usage_error(invocation, "unexpected argument \"%s\"",
                       invocation->operands.items[command->most_operands]);
  invocation->console->quiet = option_is_set(invocation, "quiet");
  return command->run(invocation);
}

int command_main(const Command *command, int count, char **words, Console *console) {
  Invocation invocation = {.command = command, .console = console};
  size_t characters = 0; /* each may be an option of its own, as in -qh */
  for (int i = 0; i < count; i++)
    characters += strlen(words[i]) + 1;
  Error error;
  bool ok = (array_reserve(&invocation.operands, (size_t)count) &&
             array_reserve(&invocation.options, characters)) ||
            fail_memory(&error);
  int status = ok ? parse(&invocation, count, words) : exit_status(&invocation, ok, &error);
  if (!status)
    status = dispatch(&invocation);
  free(invocation.operands.items);
  free(invocation.options.items);
  return status;
}

static const GivenOption *last_given(const Invocation *invocation, const char *name) {
  const GivenOption *last = NULL;
  ARRAY_EACH (given, &invocation->options)
    if (!strcmp(given->option->name, name))
      last = given;
  return last;
}

const char *option_value(const Invocation *invocation, const char *name) {
  const GivenOption *given = last_given(invocation, name);
  return given ? given->value : NULL;
}

const char *option_form(const Invocation *invocation, const char *name) {
  return last_given(invocation, name)->option->value;
}

int option_choice(const Invocation *invocation, const char *name) {
  const GivenOption *given = last_given(invocation, name);
  return given ? find_choice(given->option->value, given->value) : 0;
}

bool take_integer(const char **text, int low, int high, int *number) {
  if (!is_digit(**text))
    return false;
  char *end;
  long value = strtol(*text, &end, 10);
  *text = end;
  *number = (int)value;
  return value >= low && value <= high;
}

bool option_integer(const Invocation *invocation, const char *name, int low, int high,
                    int *number) {
  const char *value = option_value(invocation, name);
  const char *rest = value;
  if (!value || (take_integer(&rest, low, high, number) && !*rest))
    return true;
  usage_error(invocation, "--%s takes a whole number from %d to %d, not \"%s\"", name, low, high,
              value);
  return false;
}
