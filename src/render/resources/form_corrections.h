/* The "parts" and "strokes" of a form file. */
#pragma once

#include "form/parts/corrections.h"
#include "render/resources/json_fields.h"

/* Of a bevel or a stroke, in pixels. Anything thinner would not show. */
#define LEAST_WIDTH 0.1

/* The target of each is a Corrections. */
FieldTaker take_parts, take_strokes;

/* Gives each stroke that has no width one that suits art of this size. */
void corrections_fill_widths(Corrections *corrections, int width, int height);

/* For art that has been stretched by these factors. */
void corrections_scale(Corrections *corrections, float across, float down);

/* The strings are not its own. */
void corrections_free(Corrections *corrections);
