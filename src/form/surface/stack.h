/* Lays the surfaces of pieces into a form, from the back. */
#pragma once

#include "form/surface/form.h"
#include "form/surface/shell.h"

typedef struct {
  Form *form;
  const Pieces *pieces;
  PieceNumber *top; /* for each pixel: the last piece that was laid there */

  /* The surface without its riders; NULL if there are none. */
  PackedNormal *bare_normals;
  float *bare_heights;
} Stack;

/* The form's surface is blank. The caller frees the stack even after a failure. */
bool stack_start(Stack *stack, Form *form, const Pieces *pieces, Error *error);
void stack_free(Stack *stack);

/* Sets the shell's seams, from what has been laid so far. */
bool stack_find_seams(const Stack *stack, Shell *shell, PieceNumber number, Error *error);

bool stack_lay(Stack *stack, const Shell *shell, PieceNumber number, Error *error);
