/* Parameters are few, so each look-up goes through them all. */
#include "language/sandbox/settings.h"

#include <string.h>

const char *settings_read_parameter(const ScriptSettings *settings, const char *name) {
  const char *value = NULL;
  for (size_t i = 0; i < settings->parameter_count; i++) {
    if (strcmp(settings->parameters[i].name, name) != 0)
      continue;
    value = settings->parameters[i].value;
    settings->parameters[i].reads++;
  }
  return value;
}

size_t settings_count_reads(const ScriptSettings *settings, const char *name) {
  size_t reads = 0;
  for (size_t i = 0; i < settings->parameter_count; i++)
    if (!strcmp(settings->parameters[i].name, name))
      reads += settings->parameters[i].reads;
  return reads;
}

void settings_warn_of_unread_parameters(const ScriptSettings *settings, const char *script_path) {
  for (size_t i = 0; i < settings->parameter_count; i++) {
    if (settings->parameters[i].reads)
      continue;

    Message warning;
    message_set(&warning, MESSAGE_WARNING, script_path,
                "the parameter \"%s\" was set, but the script never read it",
                settings->parameters[i].name);
    report(settings->reporter, &warning);
  }
}
