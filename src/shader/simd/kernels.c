/* The loops that apply an operation to the lanes of a span. This file is compiled once for each
 * instruction set, with KERNEL_TABLE naming the result. */
#include "shader/simd/costly_ops.h"

enum { VECTORS = SPAN_WORD_BITS / WIDTH /* for each word of a mask */ };

/* The words that the last guard chose, and the vectors of one word. */
#define EACH_WORD for (int word = machine->first_word, end = machine->end_word; word < end; word++)
#define EACH_VECTOR _Pragma("GCC unroll 8") for (int at = 0; at < VECTORS; at++)

/* Where `scalars` is a constant, the test of `is_scalar` is compiled away. */
typedef struct {
  Floats repeated;
  const Floats *vectors;
  bool is_scalar;
} Input;

/* Inputs from `count` on do not exist, and read as zeros. */
ALWAYS_INLINE Input input(const Step *step, const Machine *machine, int index, int count,
                          uint32_t scalars) {
  if (index >= count)
    return (Input){.is_scalar = true};

  const Scalar *lanes = machine->values[step->in[index]];
  if (scalars >> index & 1)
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

#define INPUTS(count, scalars)                                                                     \
  Input a = input(step, machine, 0, count, scalars);                                               \
  Input b = input(step, machine, 1, count, scalars);                                               \
  Input c = input(step, machine, 2, count, scalars)
#define APPLY(name) do_##name(load(&a, word, at), load(&b, word, at), load(&c, word, at))
#define KERNEL(name, scalars)                                                                      \
  static const Step *name##_##scalars(const Step *step, Machine *machine)

#define CHEAP_KERNEL(name, count, scalars)                                                         \
  KERNEL(name, scalars) {                                                                          \
    INPUTS(count, scalars);                                                                        \
    Floats *out = output(machine, step->out);                                                      \
    EACH_WORD {                                                                                    \
      EACH_VECTOR {                                                                                \
        out[(ptrdiff_t)word * VECTORS + at] = APPLY(name);                                         \
      }                                                                                            \
    }                                                                                              \
    return step + 1;                                                                               \
  }

#define COMPARISON_KERNEL(name, count, scalars)                                                    \
  KERNEL(name, scalars) {                                                                          \
    INPUTS(count, scalars);                                                                        \
    Words out = {0};                                                                               \
    EACH_WORD {                                                                                    \
      uint32_t bits = 0;                                                                           \
      EACH_VECTOR {                                                                                \
        bits |= bits_of_mask((Ints)APPLY(name)) << at * WIDTH;                                     \
      }                                                                                            \
      out |= only_word(word) & bits;                                                               \
    }                                                                                              \
    *(Words *)&machine->masks[step->out] = out;                                                    \
    return step + 1;                                                                               \
  }

/* Beside the work a test of `scalars` costs nothing, so one kernel serves every variant. */
#define COSTLY_KERNEL(name, type, count)                                                           \
  KERNEL(name, 0) {                                                                                \
    INPUTS(count, step->scalars);                                                                  \
    Floats *out = output(machine, step->out);                                                      \
    EACH_WORD {                                                                                    \
      for (int at = 0; at < VECTORS; at++)                                                         \
        if (is_needed(machine, word, at))                                                          \
          out[word * VECTORS + at] = APPLY(name);                                                  \
    }                                                                                              \
    return step + 1;                                                                               \
  }

ALWAYS_INLINE void copy_word(Floats *out, const Input *from, int word) {
  EACH_VECTOR {
    out[at] = load(from, word, at);
  }
}

/* Neighbouring pixels mostly agree, and then the result is often in its register already. */
ALWAYS_INLINE const Step *select_lanes(const Step *step, Machine *machine, uint32_t scalars) {
  Input a = input(step, machine, 0, 2, scalars);
  Input b = input(step, machine, 1, 2, scalars);

  EACH_WORD {
    uint32_t bits = machine->masks[step->in[2]].words[word];
    Floats *out = output(machine, step->out) + (ptrdiff_t)word * VECTORS;
    if (bits == UINT32_MAX) {
      if (step->out != step->in[0])
        copy_word(out, &a, word);
    } else if (!bits) {
      if (step->out != step->in[1])
        copy_word(out, &b, word);
    } else {
      EACH_VECTOR {
        out[at] = blend(mask_of_bits(bits, at * WIDTH), load(&a, word, at), load(&b, word, at));
      }
    }
  }
  return step + 1;
}

#define SELECT_KERNEL(name, count, scalars)                                                        \
  KERNEL(name, scalars) {                                                                          \
    return select_lanes(step, machine, scalars);                                                   \
  }

/* Its many short products would wait for each other, so several vectors go through together. */
KERNEL(POW_WHOLE, 0) {
  Input base = input(step, machine, 0, 2, step->scalars);
  Input power = input(step, machine, 1, 2, step->scalars);
  Floats *out = output(machine, step->out);

  EACH_WORD {
    for (int at = 0; at < VECTORS; at += POWER_GROUP) {
      Floats bases[POWER_GROUP];
      for (int i = 0; i < POWER_GROUP; i++)
        bases[i] = load(&base, word, at + i);
      whole_powers(bases, load(&power, word, at), &out[word * VECTORS + at]);
    }
  }
  return step + 1;
}
_Static_assert(VECTORS % POWER_GROUP == 0, "a word holds whole groups");

KERNEL(SIN_COS, 0) {
  Input angle = input(step, machine, 0, 1, step->scalars);
  Floats *sine = output(machine, step->members[0]);
  Floats *cosine = output(machine, step->members[1]);

  EACH_WORD {
    for (int at = 0; at < VECTORS; at++)
      if (is_needed(machine, word, at))
        sin_cos(load(&angle, word, at), &sine[word * VECTORS + at], &cosine[word * VECTORS + at]);
  }
  return step + 1;
}

/* A lane that nobody needs may hold any index. */
ALWAYS_INLINE Scalar list_item(const void *data, Scalar index) {
  const ScalarList *list = data;
  return list->items[MIN((uint64_t)index.i, list->count - 1)];
}

/* Flat art repeats a key for many pixels, so a word of one key is looked up once. A costly search
 * is also not repeated for a lane like the one before. */
ALWAYS_INLINE const Step *look_up(const Step *step, Machine *machine,
                                  Scalar (*find)(const void *, Scalar), bool is_costly) {
  Input keys = input(step, machine, 0, 1, step->scalars);
  const void *data = step->data;
  Scalar last = {0};
  Scalar found = {0};
  if (is_costly)
    found = find(data, last);

  EACH_WORD {
    Scalar *out = machine->values[step->out] + (ptrdiff_t)word * SPAN_WORD_BITS;
    Scalar first = {.i = ((Ints)load(&keys, word, 0))[0]};
    Ints differences = {0};
    EACH_VECTOR {
      differences |= (Ints)load(&keys, word, at) ^ first.i;
    }

    if (!bits_of_mask(differences != 0)) {
      if (!is_costly || first.i != last.i) {
        last = first;
        found = find(data, last);
      }
      EACH_VECTOR {
        ((Ints *)out)[at] = splat_int(found.i);
      }
      continue;
    }

    const Scalar *lanes = machine->values[step->in[0]] + (ptrdiff_t)word * SPAN_WORD_BITS;
    for (int lane = 0; lane < SPAN_WORD_BITS; lane++) {
      if (!is_costly || lanes[lane].i != last.i) {
        last = lanes[lane];
        found = find(data, last);
      }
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

/* Apply X to each value that `scalars` can have with one, two or three inputs. */
#define VARIANTS_1(X, name, count) X(name, count, 0) X(name, count, 1)
#define VARIANTS_2(X, name, count) VARIANTS_1(X, name, count) X(name, count, 2) X(name, count, 3)
#define VARIANTS_3(X, name, count)                                                                 \
  VARIANTS_2(X, name, count)                                                                       \
  X(name, count, 4) X(name, count, 5) X(name, count, 6) X(name, count, 7)

#define CHEAP_KERNELS(name, type, count) VARIANTS_##count(CHEAP_KERNEL, name, count)
#define COMPARISON_KERNELS(name, type, count) VARIANTS_##count(COMPARISON_KERNEL, name, count)
#define FUSED_KERNELS(inner, outer, side) VARIANTS_3(CHEAP_KERNEL, inner##_##outer##_##side, 3)

CHEAP_OPS(CHEAP_KERNELS)
COMPARISON_OPS(COMPARISON_KERNELS)
FUSED_OPS(FUSED_KERNELS)
COSTLY_OPS(COSTLY_KERNEL)
VARIANTS_2(SELECT_KERNEL, SELECT, 2)

#define ENTRY(name, count, scalars) [OP_##name][scalars] = name##_##scalars,
#define ENTRIES(name, type, count) VARIANTS_##count(ENTRY, name, count)
#define FUSED_ENTRIES(inner, outer, side) VARIANTS_3(ENTRY, inner##_##outer##_##side, 3)
#define COSTLY_ENTRY(name, type, count) [OP_##name][0] = name##_0,

extern const KernelTable KERNEL_TABLE;
const KernelTable KERNEL_TABLE = {
  CHEAP_OPS(ENTRIES) COMPARISON_OPS(ENTRIES) FUSED_OPS(FUSED_ENTRIES) COSTLY_OPS(COSTLY_ENTRY)
  VARIANTS_2(ENTRY, SELECT, 2) ENTRY(SIN_COS, 1, 0) ENTRY(POW_WHOLE, 2, 0)
  ENTRY(LOOKUP, 1, 0) ENTRY(SEARCH, 1, 0) ENTRY(PALETTE, 1, 0)
};
// clang-format on
