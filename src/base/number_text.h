/* Finite numbers as short decimal text that reads back to the same value. */
#pragma once

#include <stdbool.h>

typedef struct {
  char text[32];
} NumberText;

/* A whole number below 10^15 has no point and no exponent. Negative zero is "-0.0". */
NumberText number_text(double value);

/* Reads back to the same float, by way of a double. */
NumberText float_text(float value);

/* Always with an exponent. */
NumberText exponent_text(double value);

/* Reads the number at `*text` and moves past it. False if there is none, or it is out of range. */
bool take_number(const char **text, double low, double high, double *number);
