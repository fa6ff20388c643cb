/* Gives an outlined form the surface of a balloon. */
#pragma once

#include "form/surface/form.h"

/* Each cell of a sheet is inflated by itself. */
bool form_inflate(Form *form, const ShapeOptions *options, const Reporter *reporter, Error *error);
