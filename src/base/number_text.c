#include "base/number_text.h"

#include "base/common.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static NumberText shortest(double value, bool is_float) {
  NumberText number = {"-0.0"};
  if (value == 0 && signbit(value))
    return number;
  if (fabs(value) < 1e15 && value == floor(value)) {
    snprintf(number.text, sizeof number.text, "%lld", (long long)value);
    return number;
  }
  for (int digits = is_float ? 6 : 15; digits <= 17; digits++) {
    snprintf(number.text, sizeof number.text, "%.*g", digits, value);
    double read = digits == 17 ? value : strtod(number.text, NULL);
    if (is_float ? (float)read == (float)value : read == value)
      break;
  }
  return number;
}

NumberText number_text(double value) {
  return shortest(value, false);
}
NumberText float_text(float value) {
  return shortest(value, true);
}

NumberText exponent_text(double value) {
  NumberText number;
  for (int decimals = 1; decimals <= 16; decimals++) {
    snprintf(number.text, sizeof number.text, "%.*e", decimals, value);
    if (strtod(number.text, NULL) == value)
      break;
  }
  return number;
}

bool take_number(const char **text, double low, double high, double *number) {
  const char *start = *text;
  *number = strtod(start, (char **)text);
  return *text > start && *number >= low && *number <= high;
}
