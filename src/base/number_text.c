/* Finds the shortest text by printing ever more digits until it reads back. */
#include "base/number_text.h"

#include "base/common.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Below this a whole number has at most DBL_DIG digits, all of them exact. */
static const double plain_whole_limit = 1e15;

static bool reads_back(const char *text, double value, bool is_float) {
  double read = strtod(text, NULL);
  return is_float ? (float)read == (float)value : read == value;
}

static NumberText shortest(double value, bool is_float) {
  NumberText number = {"-0.0"};
  if (value == 0 && signbit(value))
    return number;

  if (fabs(value) < plain_whole_limit && value == floor(value)) {
    snprintf(number.text, sizeof number.text, "%lld", (long long)value);
    return number;
  }

  /* %g drops trailing zeros, so fewer digits need no trial. The most always read back. */
  int fewest = is_float ? FLT_DIG : DBL_DIG;
  for (int digits = fewest; digits <= DBL_DECIMAL_DIG; digits++) {
    snprintf(number.text, sizeof number.text, "%.*g", digits, value);
    if (digits == DBL_DECIMAL_DIG || reads_back(number.text, value, is_float))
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
  for (int decimals = 1; decimals < DBL_DECIMAL_DIG; decimals++) {
    snprintf(number.text, sizeof number.text, "%.*e", decimals, value);
    if (reads_back(number.text, value, false))
      break;
  }
  return number;
}

bool take_number(const char **text, double low, double high, double *number) {
  const char *start = *text;
  *number = strtod(start, (char **)text);
  return *text > start && *number >= low && *number <= high;
}
