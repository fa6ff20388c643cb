/* Draws a file of any format that holds shapes. */
#pragma once

#include "language/sandbox/sandbox.h"
#include "render/pipeline/draw_picture.h"

bool file_draw(const char *input_path, const char *output_path, const DrawOptions *options,
               const ScriptSettings *settings, Error *error);
