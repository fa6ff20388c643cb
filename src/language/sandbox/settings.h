/* What the user decides about the scripts of one run. */
#pragma once

#include "base/message.h"

typedef struct {
  const char *name, *value;
  size_t reads; /* how often scripts have asked for it */
} Parameter;

/* It borrows all that it points to. */
typedef struct ScriptSettings {
  Parameter *parameters; /* of two with one name, the later counts */
  size_t parameter_count;
  bool trusted;
  const Reporter *reporter;
} ScriptSettings;

/* NULL if it was not set. It counts the read, so only one thread may call it at a time. */
const char *settings_read_parameter(const ScriptSettings *settings, const char *name);

/* The parameter that changes from one picture of an animation to the next. */
#define FRAME_PARAMETER "frame"

size_t settings_count_reads(const ScriptSettings *settings, const char *name);

/* A parameter that was set but never read is probably mistyped. */
void settings_warn_of_unread_parameters(const ScriptSettings *settings, const char *script_path);
