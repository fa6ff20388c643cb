/* What kernels see: a step of a program, and the registers that it works on. */
#pragma once

#include "shader/resource/resource.h"
#include "shader/simd/ops.h"

typedef union {
  int64_t i;
  double f;
} Scalar;

typedef struct {
  size_t count;
  const Scalar *items;
} ScalarList;

/* The data of SAMPLE, TEXTURE and PALETTE. */
typedef struct {
  Resource *resource;
  Channel channel;
  bool takes_nearest;
} ResourceRead;

typedef struct Step Step;
typedef struct Machine Machine;

/* Returns the step to run next, or NULL to stop. */
typedef const Step *(*Kernel)(const Step *step, Machine *machine);

enum { NO_REGISTER = 0, FORM_COUNT = 8 };

/* Masks and values have registers of their own. Value register 0 is scratch. */
enum { MASK_OF_ALL = 1, MASK_OF_NONE, FIRST_FREE_MASK };

struct Step {
  Kernel run;
  uint32_t out, in[3];
  uint32_t form; /* bit n is set if input n is one scalar for all lanes */
  int32_t jump;
  const void *data;
  const uint32_t *parts; /* the registers of a tuple; NO_REGISTER where a part is not used */
};

struct Machine {
  Scalar **values;
  SpanMask *masks;
  /* The last GUARD's lanes. Kernels work from its first word to its last, and may spoil others. */
  SpanMask needed;
  int first_word, end_word;

  const FilledBand *filled;
  Span span;
  uint32_t patience; /* rounds of loops left before the machine stops to ask whether to go on */
  const Step *paused_at;
};

/* By operation and form. The same source, kernels.c, is compiled once for each instruction set. */
typedef Kernel KernelTable[OP_COUNT][FORM_COUNT];

/* The kernels that do not depend on the instruction set; NULL for the others. */
Kernel common_kernel(Op op);
const Step *kernel_stop(const Step *step, Machine *machine);

/* One lane of SEARCH and of PALETTE. */
Scalar search_list(const void *data, Scalar key);
Scalar search_palette(const void *data, Scalar rgb);
