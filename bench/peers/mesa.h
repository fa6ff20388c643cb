/* An OpenGL canvas on Mesa's llvmpipe, saved with Lilac's own PNG writer so that only drawing is
 * compared. A failure ends the program. */
#pragma once

#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>

#include "render/pipeline/pipeline.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  int width, height;
  uint8_t *pixels;
  OSMesaContext context;
} Canvas;

static inline void require(bool ok, const char *problem) {
  if (ok)
    return;
  fprintf(stderr, "%s\n", problem);
  exit(1);
}

static inline Canvas canvas_open(int width, int height, int depth_bits) {
  Canvas canvas = {width, height, calloc((size_t)width * height, 4),
                   OSMesaCreateContextExt(OSMESA_RGBA, depth_bits, 0, 0, NULL)};
  require(canvas.context, "no OpenGL context");
  require(OSMesaMakeCurrent(canvas.context, canvas.pixels, GL_UNSIGNED_BYTE, width, height),
          "no OpenGL context");
  return canvas;
}

static inline bool canvas_copy_band(void *context, int worker, const FilledBand *filled,
                                    uint8_t *pixels, Error *error) {
  (void)worker;
  (void)error;
  const Canvas *canvas = context;
  size_t row_size = 4 * (size_t)canvas->width;
  memcpy(pixels, canvas->pixels + filled->band.first_row * row_size, filled->band.rows * row_size);
  return true;
}

static inline void canvas_save(Canvas *canvas, const char *path) {
  Error error;
  glFinish();
  require(glGetError() == GL_NO_ERROR, "OpenGL reports an error");
  Picture picture = {{canvas->width, canvas->height, 1},
                     {canvas->width, canvas->height, 4, 8},
                     &(ResourceSet){0},
                     {canvas_copy_band, canvas}};
  require(pipeline_save_png(&picture, path, &error), error.text);
  OSMesaDestroyContext(canvas->context);
  free(canvas->pixels);
}
