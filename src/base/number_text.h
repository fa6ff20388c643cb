/* Finite numbers as short decimal text that reads back to the same value. */
#pragma once

typedef struct {
  char text[32];
} NumberText;

/* A whole number below 10^15 has no point and no exponent. Negative zero is "-0.0". */
NumberText number_text(double value);

/* Reads back to the same float, by way of a double. */
NumberText float_text(float value);

/* Always with an exponent. */
NumberText exponent_text(double value);
