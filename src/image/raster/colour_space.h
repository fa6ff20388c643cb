/* What a file says that its colours mean. */
#pragma once

/* A zeroed one is sRGB. */
typedef struct {
  char other[48]; /* such as "gamma 1.00"; empty if the file is sRGB or silent */
} ColourSpace;
