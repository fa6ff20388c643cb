#include "sandbox/settings.h"

#include <string.h>

const char *settings_read_parameter(const ScriptSettings *settings, const char *name) {
  const char *value = NULL;
  for (size_t i = 0; i < settings->parameter_count; i++) {
    if (strcmp(settings->parameters[i].name, name) != 0) continue;
    value = settings->parameters[i].value;
    settings->parameters[i].was_read = true;
  }
  return value;
}

void settings_warn_of_unread_parameters(const ScriptSettings *settings, const char *script_path) {
  for (size_t i = 0; i < settings->parameter_count; i++) {
    if (settings->parameters[i].was_read) continue;
    Message warning;
    message_set(&warning, MESSAGE_WARNING, script_path,
                "the parameter \"%s\" was set, but the script never read it",
                settings->parameters[i].name);
    report(settings->reporter, &warning);
  }
}
