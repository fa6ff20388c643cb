#include "shader/simd/instruction_sets.h"

extern const KernelTable kernels_baseline, kernels_avx2, kernels_avx512;

static const InstructionSet sets[] = {
    {"baseline", &kernels_baseline},
#ifdef __x86_64__
    {"AVX2", &kernels_avx2},
    {"AVX-512", &kernels_avx512},
#endif
};

static size_t supported_count(void) {
#ifdef __x86_64__
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
    return 1;
  return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") ? 3 : 2;
#else
  return 1;
#endif
}

const InstructionSet *instruction_set_at(size_t index) {
  return index < supported_count() ? &sets[index] : NULL;
}

const InstructionSet *instruction_set_best(void) {
  return &sets[supported_count() - 1];
}

Kernel instruction_set_kernel(const InstructionSet *set, Op op, uint32_t form) {
  const Kernel *forms = (*set->kernels)[op];
  return forms[form] ? forms[form] : forms[0] ? forms[0] : common_kernel(op);
}

/* The kernel itself does the work, so there is no second definition to keep in step. */
Scalar fold_constants(Op op, const Scalar inputs[3]) {
  static const uint32_t input_counts[OP_COUNT] = {
#define INPUTS(name, type, count) [OP_##name] = (count),
      PLAIN_OPS(INPUTS)};
  _Alignas(64) Scalar result[SPAN_WORD_BITS];
  Scalar a = inputs[0];
  Scalar b = inputs[1];
  Scalar c = inputs[2];
  Scalar *values[] = {result, &a, &b, &c};
  SpanMask mask = {0};
  result[0].i = 0;
  Machine machine = {.values = values, .masks = &mask, .needed = {{1}}, .end_word = 1};
  Step step = {.in = {1, 2, 3}, .form = (1U << input_counts[op]) - 1};
  instruction_set_kernel(&sets[0], op, step.form)(&step, &machine);
  return mask.words[0] ? (Scalar){.i = 1} : result[0];
}
