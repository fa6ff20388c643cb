/* The builds of the kernels, from the plainest to the widest. */
#pragma once

#include "shader/simd/machine.h"

typedef struct {
  const char *name;
  const KernelTable *kernels;
} InstructionSet;

/* Those that this processor has; NULL past the last. Index 0 always exists, and calls the same
 * mathematical library as Lua does. */
const InstructionSet *instruction_set_at(size_t index);
const InstructionSet *instruction_set_best(void);

/* `scalars` is as in a Step. The operation must be one that has a kernel. */
Kernel instruction_set_kernel(const InstructionSet *set, Op op, uint32_t scalars);

/* Runs a cheap, costly or comparison operation on constants. A comparison gives 0 or 1. */
Scalar fold_constants(Op op, const Scalar inputs[MOST_INPUTS]);
