/* The loops that apply an operation to the lanes of a span. This file is compiled once for each
 * instruction set, with KERNEL_TABLE naming the result. */
#include "shader/simd/costly_ops.h"

enum { VECTORS = SPAN_WORD_BITS / WIDTH /* for each word of a mask */ };

#define EACH_WORD for (int word = machine->first_word, end = machine->end_word; word < end; word++)
#define EACH_VECTOR _Pragma("GCC unroll 8") for (int at = 0; at < VECTORS; at++)

typedef struct {
  Floats repeated;
  const Floats *vectors;
  bool is_scalar;
} Input;

ALWAYS_INLINE Input input(const Step *step, const Machine *machine, int index, int count,
                          uint32_t form) {
  if (index >= count)
    return (Input){.is_scalar = true};
  const Scalar *lanes = machine->values[step->in[index]];
  if (form >> index & 1)
    return (Input){.repeated = (Floats)splat_int(lanes->i), .is_scalar = true};
  return (Input){.vectors = (const Floats *)lanes};
}

ALWAYS_INLINE Floats load(const Input *input, int word, int at) {
  return input->is_scalar ? input->repeated : input->vectors[(ptrdiff_t)word * VECTORS + at];
}

ALWAYS_INLINE Floats *output(const Machine *machine, uint32_t index) {
  return (Floats *)machine->values[index];
}

ALWAYS_INLINE bool is_needed(const Machine *machine, int word, int at) {
  return machine->needed.words[word] >> at * WIDTH & ((1U << WIDTH) - 1);
}

/* A mask is built in a register and stored whole, because a load of several stores has to wait. */
typedef uint32_t Words __attribute__((vector_size(sizeof(SpanMask)), aligned(4), may_alias));

#define only_word(word) ((Words)(word_numbers == (uint32_t)(word)))
static const Words word_numbers = {0, 1, 2, 3};
_Static_assert(SPAN_WORDS == 4, "word_numbers lists every word");

#define INPUTS(count, form)                                                                        \
  Input a = input(step, machine, 0, count, form), b = input(step, machine, 1, count, form),        \
        c = input(step, machine, 2, count, form)
#define APPLY(name) do_##name(load(&a, word, at), load(&b, word, at), load(&c, word, at))
#define KERNEL(name, form) static const Step *name##_##form(const Step *step, Machine *machine)

#define LIGHT_KERNEL(name, count, form)                                                            \
  KERNEL(name, form) {                                                                             \
    INPUTS(count, form);                                                                           \
    Floats *out = output(machine, step->out);                                                      \
    EACH_WORD EACH_VECTOR out[(ptrdiff_t)word * VECTORS + at] = APPLY(name);                       \
    return step + 1;                                                                               \
  }

#define COMPARISON_KERNEL(name, count, form)                                                       \
  KERNEL(name, form) {                                                                             \
    INPUTS(count, form);                                                                           \
    Words out = {0};                                                                               \
    EACH_WORD {                                                                                    \
      uint32_t bits = 0;                                                                           \
      EACH_VECTOR bits |= bits_of_mask((Ints)APPLY(name)) << at * WIDTH;                           \
      out |= only_word(word) & bits;                                                               \
    }                                                                                              \
    *(Words *)&machine->masks[step->out] = out;                                                    \
    return step + 1;                                                                               \
  }

#define HEAVY_KERNEL(name, type, count)                                                            \
  KERNEL(name, 0) {                                                                                \
    INPUTS(count, step->form);                                                                     \
    Floats *out = output(machine, step->out);                                                      \
    EACH_WORD for (int at = 0; at < VECTORS; at++) {                                               \
      if (is_needed(machine, word, at))                                                            \
        out[word * VECTORS + at] = APPLY(name);                                                    \
    }                                                                                              \
    return step + 1;                                                                               \
  }

/* Neighbouring pixels mostly agree, and then the result is often in its register already. */
ALWAYS_INLINE const Step *select_lanes(const Step *step, Machine *machine, uint32_t form) {
  Input a = input(step, machine, 0, 2, form);
  Input b = input(step, machine, 1, 2, form);
  EACH_WORD {
    uint32_t bits = machine->masks[step->in[2]].words[word];
    Floats *out = output(machine, step->out) + (ptrdiff_t)word * VECTORS;
    if (bits == UINT32_MAX) {
      if (step->out != step->in[0])
        EACH_VECTOR out[at] = load(&a, word, at);
    } else if (!bits) {
      if (step->out != step->in[1])
        EACH_VECTOR out[at] = load(&b, word, at);
    } else {
      EACH_VECTOR {
        out[at] = blend(mask_of_bits(bits, at * WIDTH), load(&a, word, at), load(&b, word, at));
      }
    }
  }
  return step + 1;
}

#define SELECT_KERNEL(name, count, form)                                                           \
  KERNEL(name, form) {                                                                             \
    return select_lanes(step, machine, form);                                                      \
  }

/* Its many short products would wait for each other, so several vectors go through together. */
KERNEL(POW_WHOLE, 0) {
  INPUTS(2, step->form);
  Floats *out = output(machine, step->out);
  EACH_WORD for (int at = 0; at < VECTORS; at += POWER_GROUP) {
    Floats bases[POWER_GROUP];
    for (int i = 0; i < POWER_GROUP; i++)
      bases[i] = load(&a, word, at + i);
    whole_powers(bases, load(&b, word, at), &out[word * VECTORS + at]);
  }
  (void)c;
  return step + 1;
}

KERNEL(SIN_COS, 0) {
  Input angle = input(step, machine, 0, 1, step->form);
  Floats *sine = output(machine, step->parts[0]);
  Floats *cosine = output(machine, step->parts[1]);
  EACH_WORD for (int at = 0; at < VECTORS; at++) {
    if (is_needed(machine, word, at))
      sin_cos(load(&angle, word, at), &sine[word * VECTORS + at], &cosine[word * VECTORS + at]);
  }
  return step + 1;
}

ALWAYS_INLINE Scalar list_item(const void *data, Scalar index) {
  const ScalarList *list = data;
  return list->items[MIN((uint64_t)index.i, list->count - 1)];
}

/* Flat art repeats a key for many pixels, so a word of one key is looked up once. A costly search
 * is also not repeated for a lane like the one before. */
ALWAYS_INLINE const Step *look_up(const Step *step, Machine *machine,
                                  Scalar (*find)(const void *, Scalar), bool is_costly) {
  Input keys = input(step, machine, 0, 1, step->form);
  const void *data = step->data;
  Scalar last = {0};
  Scalar found = is_costly ? find(data, last) : last;
  EACH_WORD {
    Scalar *out = machine->values[step->out] + (ptrdiff_t)word * SPAN_WORD_BITS;
    Scalar first = {.i = ((Ints)load(&keys, word, 0))[0]};
    Ints differences = {0};
    EACH_VECTOR differences |= (Ints)load(&keys, word, at) ^ first.i;
    if (!bits_of_mask(differences != 0)) {
      if (!is_costly || first.i != last.i)
        found = find(data, last = first);
      EACH_VECTOR((Ints *)out)[at] = splat_int(found.i);
      continue;
    }
    const Scalar *lanes = machine->values[step->in[0]] + (ptrdiff_t)word * SPAN_WORD_BITS;
    for (int lane = 0; lane < SPAN_WORD_BITS; lane++) {
      if (!is_costly || lanes[lane].i != last.i)
        found = find(data, last = lanes[lane]);
      out[lane] = found;
    }
  }
  return step + 1;
}

KERNEL(LOOKUP, 0) {
  return look_up(step, machine, list_item, false);
}
KERNEL(SEARCH, 0) {
  return look_up(step, machine, search_list, true);
}
KERNEL(PALETTE, 0) {
  return look_up(step, machine, search_palette, true);
}

// clang-format off
#define FORMS_1(X, name, count) X(name, count, 0) X(name, count, 1)
#define FORMS_2(X, name, count) FORMS_1(X, name, count) X(name, count, 2) X(name, count, 3)
#define FORMS_3(X, name, count)                                                                    \
  FORMS_2(X, name, count) X(name, count, 4) X(name, count, 5) X(name, count, 6) X(name, count, 7)

#define LIGHT_KERNELS(name, type, count) FORMS_##count(LIGHT_KERNEL, name, count)
#define COMPARISON_KERNELS(name, type, count) FORMS_##count(COMPARISON_KERNEL, name, count)
#define FUSED_KERNELS(inner, outer, side) FORMS_3(LIGHT_KERNEL, inner##_##outer##_##side, 3)
LIGHT_OPS(LIGHT_KERNELS)
COMPARISON_OPS(COMPARISON_KERNELS)
FUSED_OPS(FUSED_KERNELS)
HEAVY_OPS(HEAVY_KERNEL)
FORMS_2(SELECT_KERNEL, SELECT, 2)

#define ENTRY(name, count, form) [OP_##name][form] = name##_##form,
#define ENTRIES(name, type, count) FORMS_##count(ENTRY, name, count)
#define FUSED_ENTRIES(inner, outer, side) FORMS_3(ENTRY, inner##_##outer##_##side, 3)
#define HEAVY_ENTRY(name, type, count) [OP_##name][0] = name##_0,
extern const KernelTable KERNEL_TABLE;
const KernelTable KERNEL_TABLE = {
  LIGHT_OPS(ENTRIES) COMPARISON_OPS(ENTRIES) FUSED_OPS(FUSED_ENTRIES) HEAVY_OPS(HEAVY_ENTRY)
  FORMS_2(ENTRY, SELECT, 2) ENTRY(SIN_COS, 1, 0) ENTRY(POW_WHOLE, 2, 0)
  ENTRY(LOOKUP, 1, 0) ENTRY(SEARCH, 1, 0) ENTRY(PALETTE, 1, 0)
};
// clang-format on
