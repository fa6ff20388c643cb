/* Draws a file of any format that holds shapes. */
#pragma once

#include "render/draw.h"
#include "sandbox/sandbox.h"

bool file_draw(const char *input_path, const char *output_path, const DrawOptions *options,
               const ScriptSettings *settings, Error *error);
