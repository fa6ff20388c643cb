/* Folding, and rewrites to cheaper operations. None changes a bit of any result but a power's. */
#include "shader/simd/instruction_sets.h"
#include "shader/simd/ir.h"

#include <assert.h>
#include <math.h>

enum {
  /* Converting a list while compiling saves a step, but makes a copy of the list. */
  LONGEST_CONVERTED_LIST = 256,
  /* A power of two within this exponent has an exact, normal reciprocal. */
  RECIPROCAL_EXPONENT_LIMIT = 1000,
};

/* Between these divisors no step of DIV_BY overflows or underflows. */
#define LEAST_KNOWN_DIVISOR 1e-100
#define MOST_KNOWN_DIVISOR 1e100

static Ref folded(Ir *ir, Op op, const Scalar inputs[MOST_INPUTS]) {
  Type type = op_result_type(op);
  Scalar value = fold_constants(op, inputs);
  if (type == TYPE_MASK)
    return value.i ? ir->all : NULL;
  return ir_node(ir, (NodeKey){OP_CONSTANT, type, .constant = value});
}

/* The operation as it stands, or a constant if its range holds only one integer. */
static Ref plain(Ir *ir, Op op, Ref a, Ref b) {
  Ref node = ir_node(ir, (NodeKey){op, op_result_type(op), {a, b}});
  if (node->key.type == TYPE_INT && node->range.low.i == node->range.high.i)
    return ir_int(ir, node->range.low.i);
  return node;
}

static bool is_short_lookup(Ref node) {
  if (node->key.op != OP_LOOKUP)
    return false;
  const ScalarList *list = node->key.data;
  return list->count <= LONGEST_CONVERTED_LIST;
}

static Ref convert_list(Ir *ir, Op op, Ref lookup) {
  const ScalarList *list = lookup->key.data;
  Scalar *items = NEW(ir->space, Scalar, list->count);
  for (size_t i = 0; i < list->count; i++)
    items[i] = fold_constants(op, (Scalar[MOST_INPUTS]){list->items[i]});
  return ir_lookup(ir, op_result_type(op), lookup->key.in[0], items, list->count);
}

Ref ir_unary(Ir *ir, Op op, Ref a) {
  assert(op_input_count(op) == 1);
  assert((Type)a->key.type == op_input_type(op, op_result_type(op), 0));

  if (is_constant(a))
    return folded(ir, op, (Scalar[MOST_INPUTS]){a->key.constant});
  if (op == OP_TO_FLOAT && is_short_lookup(a))
    return convert_list(ir, op, a);
  if (op == OP_NEG && a->key.op == OP_NEG)
    return a->key.in[0];

  const int64_t small = (int64_t)1 << SMALL_INTEGER_BITS;
  if (op == OP_TO_FLOAT && is_within(a, 1 - small, small - 1))
    op = OP_TO_FLOAT_SMALL;
  if (op == OP_TO_INT && a->range.low.f > -(double)small && a->range.high.f < (double)small)
    op = OP_TO_INT_SMALL;
  return plain(ir, op, a, NULL);
}

static bool is_commutative(Op op) {
  return op == OP_ADD || op == OP_MUL || op == OP_EQ || op == OP_IADD || op == OP_IMUL ||
         op == OP_IEQ || op == OP_BIT_AND || op == OP_BIT_OR || op == OP_BIT_XOR;
}

static bool is_power_of_two(int64_t value) {
  return value > 0 && !(value & (value - 1));
}

/* Whether the value is of the form 2^n - 1. */
static bool is_low_bits(int64_t value) {
  return !(value & (int64_t)((uint64_t)value + 1));
}

static bool has_exact_reciprocal(double value) {
  int exponent;
  double fraction = frexp(value, &exponent);
  return fabs(fraction) == 0.5 && exponent > -RECIPROCAL_EXPONENT_LIMIT &&
         exponent < RECIPROCAL_EXPONENT_LIMIT;
}

static Ref divide_by_constant(Ir *ir, Ref a, Ref b) {
  double divisor = b->key.constant.f;
  if (has_exact_reciprocal(divisor))
    return ir_binary(ir, OP_MUL, a, ir_float(ir, 1 / divisor));

  bool is_whole = a->key.op == OP_TO_FLOAT || a->key.op == OP_TO_FLOAT_SMALL;
  bool is_moderate = divisor > LEAST_KNOWN_DIVISOR && divisor < MOST_KNOWN_DIVISOR;
  if (!is_whole || !is_moderate)
    return NULL;
  return ir_node(ir, (NodeKey){OP_DIV_BY, TYPE_FLOAT, {a, b, ir_float(ir, 1 / divisor)}});
}

static Ref raise_to_constant(Ir *ir, Ref a, Ref b) {
  double power = b->key.constant.f;
  if (power == 1)
    return a;
  if (power == 2)
    return ir_binary(ir, OP_MUL, a, a);
  if (power >= LEAST_WHOLE_POWER && power <= MOST_WHOLE_POWER && power == floor(power))
    return plain(ir, OP_POW_WHOLE, a, b);
  return NULL;
}

static Ref shift_for_factor(Ir *ir, Op shift, Ref a, int64_t factor) {
  if (!is_power_of_two(factor))
    return NULL;
  return ir_binary(ir, shift, a, ir_int(ir, __builtin_ctzll((uint64_t)factor)));
}

static Ref modulo_constant(Ir *ir, Ref a, int64_t modulus) {
  if (modulus > 0 && is_within(a, 0, modulus - 1))
    return a;
  if (is_power_of_two(modulus))
    return ir_binary(ir, OP_BIT_AND, a, ir_int(ir, modulus - 1));
  return NULL;
}

/* Something cheaper for an operation whose second input is constant, or NULL. */
static Ref with_constant(Ir *ir, Op op, Ref a, Ref b) {
  Scalar constant = b->key.constant;
  bool is_zero = constant.i == 0; /* which a float's negative zero is not */
  switch (op) {
  case OP_MUL:
    return constant.f == 1 ? a : NULL;
  case OP_ADD: /* adding zero changes only a negative zero */
    return is_zero && (a->range.low.f > 0 || a->range.high.f < 0) ? a : NULL;
  case OP_DIV:
    return divide_by_constant(ir, a, b);
  case OP_POW:
    return raise_to_constant(ir, a, b);
  case OP_SUB:
  case OP_IADD:
  case OP_ISUB:
  case OP_BIT_OR:
  case OP_BIT_XOR:
  case OP_SHIFT_LEFT:
  case OP_SHIFT_RIGHT:
    return is_zero ? a : NULL;
  case OP_BIT_AND:
    return is_low_bits(constant.i) && is_within(a, 0, constant.i) ? a : NULL;
  case OP_IMUL:
    return shift_for_factor(ir, OP_SHIFT_LEFT, a, constant.i);
  case OP_IDIV:
    if (a->range.low.i < 0)
      return NULL;
    return shift_for_factor(ir, OP_SHIFT_RIGHT, a, constant.i);
  case OP_IMOD:
    return modulo_constant(ir, a, constant.i);
  default:
    return NULL;
  }
}

/* Whether this is a comparison that holds in no lane. NaN fails them all, so it does not matter. */
static bool never_holds(Op op, Ref first, Ref second) {
  Range a = first->range;
  Range b = second->range;
  switch (op) {
  case OP_LT:
    return a.low.f >= b.high.f;
  case OP_LE:
    return a.low.f > b.high.f;
  case OP_EQ:
    return a.low.f > b.high.f || a.high.f < b.low.f;
  case OP_ILT:
    return a.low.i >= b.high.i || first == second;
  case OP_IEQ:
    return a.low.i > b.high.i || a.high.i < b.low.i;
  default:
    return false;
  }
}

/* Whether this is a comparison that holds in every lane. */
static bool always_holds(Op op, Ref first, Ref second) {
  Range a = first->range;
  Range b = second->range;
  bool are_numbers = !a.may_be_nan && !b.may_be_nan;
  switch (op) {
  case OP_LT:
    return are_numbers && a.high.f < b.low.f;
  case OP_LE:
    return are_numbers && a.high.f <= b.low.f;
  case OP_EQ:
    return are_numbers && first == second;
  case OP_ILT:
    return a.high.i < b.low.i;
  case OP_IEQ:
    return first == second;
  default:
    return false;
  }
}

/* The order of a commutative operation's inputs: a constant second, or else the older first. */
static bool are_in_order(Ref a, Ref b) {
  if (is_constant(a) || is_constant(b))
    return is_constant(b);
  return a->id <= b->id;
}

Ref ir_binary(Ir *ir, Op op, Ref a, Ref b) {
  assert(op_input_count(op) == 2);
  assert((Type)a->key.type == op_input_type(op, op_result_type(op), 0));
  assert((Type)b->key.type == op_input_type(op, op_result_type(op), 1));

  if (is_constant(a) && is_constant(b))
    return folded(ir, op, (Scalar[MOST_INPUTS]){a->key.constant, b->key.constant});
  if (is_commutative(op) && !are_in_order(a, b))
    return ir_binary(ir, op, b, a);

  if (never_holds(op, a, b))
    return NULL;
  if (always_holds(op, a, b))
    return ir->all;

  if (is_constant(b)) {
    Ref cheaper = with_constant(ir, op, a, b);
    if (cheaper)
      return cheaper;
  }

  if (op == OP_IMIN || op == OP_IMAX) {
    if (a->range.high.i <= b->range.low.i)
      return op == OP_IMIN ? a : b;
    if (b->range.high.i <= a->range.low.i)
      return op == OP_IMIN ? b : a;
  }

  if (op == OP_IMUL && is_within(a, 0, UINT32_MAX) && is_within(b, 0, UINT32_MAX))
    op = OP_IMUL_32;
  return plain(ir, op, a, b);
}
