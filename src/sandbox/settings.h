/* What the user decides about the scripts of one run. */
#pragma once

#include "base/message.h"

typedef struct {
  const char *name, *value;
  bool was_read;
} Parameter;

typedef struct {
  Parameter *parameters; /* of two with one name, the later counts */
  size_t parameter_count;
  bool trusted;
  const Reporter *reporter;
} ScriptSettings;

/* NULL if it was not set. */
const char *settings_read_parameter(const ScriptSettings *settings, const char *name);

/* A parameter that was set but never read is probably mistyped. */
void settings_warn_of_unread_parameters(const ScriptSettings *settings, const char *script_path);
