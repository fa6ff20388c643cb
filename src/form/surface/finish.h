/* Completes a form whose pieces are all laid. */
#pragma once

#include "form/parts/piece.h"
#include "form/surface/form.h"

/* Carries the surface on past the pieces, multiplies its depth by `scale`, and keeps only the parts
 * that show. */
bool form_finish(Form *form, const Pieces *pieces, double scale, Error *error);
