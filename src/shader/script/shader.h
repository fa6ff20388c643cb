/* What the pipeline asks of anything that colours pixels. */
#pragma once

#include "shader/resource/resource.h"

typedef struct {
  /* Writes the band's rows in the output's format. `worker` is below the pipeline's thread count,
   * and no two calls at once share it. */
  bool (*shade)(void *context, int worker, const FilledBand *filled, uint8_t *pixels, Error *error);
  void *context;
  bool in_order; /* bands must be shaded top to bottom, and are, on the calling thread */
} Shader;
