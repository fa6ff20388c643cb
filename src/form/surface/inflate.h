/* Gives an outlined form the surface of a balloon. */
#pragma once

#include "form/surface/form.h"

/* Each cell of a sheet is inflated by itself. */
bool form_inflate(Form *form, const ShapeOptions *options, const Reporter *reporter, Error *error);

/* Fails if the art is too small for its grid, and warns if the cells are uneven. */
bool form_check_grid(const Form *form, const ShapeOptions *options, const Reporter *reporter,
                     Error *error);
