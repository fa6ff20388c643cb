/* Gives a form whose normals came from a mesh or a normal map the heights that go with them. */
#pragma once

#include "form/surface/form.h"

bool form_integrate_heights(Form *form, Error *error);
