/* Creases, ridges and bumps that an artist draws on a finished form. */
#pragma once

#include "form/parts/corrections.h"
#include "form/surface/form.h"

/* Changes the normals, and the heights if there are any, where the silhouette has coverage. A
 * stroke that ends where it began is closed. Other kinds of stroke are passed over. It fails only
 * if memory runs out. */
bool form_apply_relief(Form *form, const Corrections *corrections, Error *error);
