/* Asks the processor which builds of kernels.c it can run. */
#include "shader/simd/instruction_sets.h"

#include <assert.h>

extern const KernelTable kernels_baseline, kernels_avx2, kernels_avx512;

/* Each needs all that the one before it does. */
enum { BASELINE, AVX2, AVX512 };

static const InstructionSet sets[] = {
    [BASELINE] = {"baseline", &kernels_baseline},
#ifdef __x86_64__
    [AVX2] = {"AVX2", &kernels_avx2},
    [AVX512] = {"AVX-512", &kernels_avx512},
#endif
};

static size_t widest_supported(void) {
#ifdef __x86_64__
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
    return BASELINE;
  if (!__builtin_cpu_supports("avx512f") || !__builtin_cpu_supports("avx512dq"))
    return AVX2;
  return AVX512;
#else
  return BASELINE;
#endif
}

const InstructionSet *instruction_set_at(size_t index) {
  return index <= widest_supported() ? &sets[index] : NULL;
}

const InstructionSet *instruction_set_best(void) {
  return &sets[widest_supported()];
}

Kernel instruction_set_kernel(const InstructionSet *set, Op op, uint32_t scalars) {
  assert(op < OP_COUNT && scalars < VARIANT_COUNT);
  const Kernel *variants = (*set->kernels)[op];
  if (variants[scalars])
    return variants[scalars];
  if (variants[0])
    return variants[0];

  Kernel common = common_kernel(op);
  assert(common);
  return common;
}

/* The kernel itself does the work, so there is no second definition to keep in step. */
Scalar fold_constants(Op op, const Scalar inputs[MOST_INPUTS]) {
  /* A kernel writes a whole word of lanes, though only the first is needed. */
  _Alignas(REGISTER_ALIGNMENT) Scalar result[SPAN_WORD_BITS];
  result[0].i = 0;
  SpanMask mask = {0};

  Scalar copies[MOST_INPUTS] = {inputs[0], inputs[1], inputs[2]};
  Scalar *values[] = {result, &copies[0], &copies[1], &copies[2]};
  Machine machine = {.values = values, .masks = &mask, .needed = {{1}}, .end_word = 1};
  Step step = {.out = 0, .in = {1, 2, 3}, .scalars = (1U << op_input_count(op)) - 1};

  Kernel kernel = instruction_set_kernel(&sets[BASELINE], op, step.scalars);
  kernel(&step, &machine);
  return mask.words[0] ? (Scalar){.i = 1} : result[0];
}
