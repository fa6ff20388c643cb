/* Leaves the heights as they are. */
#include "form/surface/given_heights.h"

bool form_integrate_heights(Form *form, Error *error) {
  (void)form;
  (void)error;
  return true;
}
