/* Chooses between the one balloon and parts. */
#include "form/surface/make_form.h"

#include "form/surface/inflate.h"

bool form_make(Form *form, const FormSources *sources, const Reporter *reporter, Error *error) {
  if (!form_outline(form, sources, reporter, error))
    return false;
  return form_inflate(form, &sources->options, reporter, error);
}
