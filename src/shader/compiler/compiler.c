/* The budget that keeps compiling short, whatever the script. */
#include "shader/compiler/compiler.h"

/* Beyond this, the interpreter had better start on the pixels. */
enum { MOST_STEPS = 2000000 };

void spend(Compiler *c, size_t steps) {
  c->session->steps += (long)steps;
  if (c->session->steps > MOST_STEPS)
    give_up_too_large(c->space);
}
