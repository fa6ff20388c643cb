/* Folding, and rewrites to cheaper operations. None changes a bit of any result but a power's. */
#include "shader/simd/instruction_sets.h"
#include "shader/simd/ir.h"

#include <math.h>

static const Type result_types[OP_COUNT] = {
#define RESULT_TYPE(name, type, inputs) [OP_##name] = TYPE_##type,
    PLAIN_OPS(RESULT_TYPE)};

static Ref constant_of(Ir *ir, Type type, Scalar value) {
  if (type == TYPE_MASK)
    return value.i ? ir->all : NULL;
  return ir_node(ir, (NodeKey){OP_CONSTANT, type, .constant = value});
}

static Ref plain(Ir *ir, Op op, Ref a, Ref b) {
  Ref node = ir_node(ir, (NodeKey){op, result_types[op], {a, b}});
  bool is_pinned = node->key.type == TYPE_INT && node->range.low.i == node->range.high.i;
  return is_pinned ? ir_int(ir, node->range.low.i) : node;
}

static Ref convert_list(Ir *ir, Op op, Ref lookup) {
  const ScalarList *list = lookup->key.data;
  Scalar *items = NEW(ir->space, Scalar, list->count);
  for (size_t i = 0; i < list->count; i++)
    items[i] = fold_constants(op, (Scalar[3]){list->items[i]});
  return ir_lookup(ir, result_types[op], lookup->key.in[0], items, list->count);
}

Ref ir_unary(Ir *ir, Op op, Ref a) {
  const int64_t small = (int64_t)1 << 51;
  if (is_constant(a))
    return constant_of(ir, result_types[op], fold_constants(op, (Scalar[3]){a->key.constant}));
  if (op == OP_TO_FLOAT && a->key.op == OP_LOOKUP &&
      ((const ScalarList *)a->key.data)->count <= 256)
    return convert_list(ir, op, a);
  if (op == OP_TO_FLOAT && is_within(a, 1 - small, small - 1))
    op = OP_TO_FLOAT_SMALL;
  if (op == OP_TO_INT && a->range.low.f > -0x1p51 && a->range.high.f < 0x1p51)
    op = OP_TO_INT_SMALL;
  if (op == OP_NEG && a->key.op == OP_NEG)
    return a->key.in[0];
  return plain(ir, op, a, NULL);
}

static bool is_commutative(Op op) {
  return op == OP_ADD || op == OP_MUL || op == OP_EQ || op == OP_IADD || op == OP_IMUL ||
         op == OP_IEQ || op == OP_BIT_AND || op == OP_BIT_OR || op == OP_BIT_XOR;
}

static bool is_power_of_two(int64_t value) {
  return value > 0 && !(value & (value - 1));
}

static Ref divide_by_constant(Ir *ir, Ref a, Ref b) {
  int exponent;
  double divisor = b->key.constant.f;
  if (fabs(frexp(divisor, &exponent)) == 0.5 && exponent > -1000 && exponent < 1000)
    return ir_binary(ir, OP_MUL, a, ir_float(ir, 1 / divisor));
  bool is_whole = a->key.op == OP_TO_FLOAT || a->key.op == OP_TO_FLOAT_SMALL;
  if (!is_whole || !(divisor > 1e-100 && divisor < 1e100))
    return NULL;
  return ir_node(ir, (NodeKey){OP_DIV_BY, TYPE_FLOAT, {a, b, ir_float(ir, 1 / divisor)}});
}

static Ref raise_to_constant(Ir *ir, Ref a, Ref b) {
  double power = b->key.constant.f;
  if (power == 1)
    return a;
  if (power == 2)
    return ir_binary(ir, OP_MUL, a, a);
  return power >= 3 && power <= 1024 && power == floor(power) ? plain(ir, OP_POW_WHOLE, a, b)
                                                              : NULL;
}

/* NULL if there is no better form. */
static Ref with_constant(Ir *ir, Op op, Ref a, Ref b) {
  int64_t number = b->key.constant.i;
  switch (op) {
  case OP_MUL:
    return b->key.constant.f == 1 ? a : NULL;
  case OP_SUB:
    return number == 0 ? a : NULL;
  case OP_ADD: /* adding zero changes only a negative zero */
    return number == 0 && (a->range.low.f > 0 || a->range.high.f < 0) ? a : NULL;
  case OP_DIV:
    return divide_by_constant(ir, a, b);
  case OP_POW:
    return raise_to_constant(ir, a, b);
  case OP_IADD:
  case OP_ISUB:
  case OP_BIT_OR:
  case OP_BIT_XOR:
  case OP_SHIFT_LEFT:
  case OP_SHIFT_RIGHT:
    return number == 0 ? a : NULL;
  case OP_BIT_AND:
    return !(number & (int64_t)((uint64_t)number + 1)) && is_within(a, 0, number) ? a : NULL;
  case OP_IMUL:
    if (!is_power_of_two(number))
      return NULL;
    return ir_binary(ir, OP_SHIFT_LEFT, a, ir_int(ir, __builtin_ctzll((uint64_t)number)));
  case OP_IDIV:
    if (!is_power_of_two(number) || a->range.low.i < 0)
      return NULL;
    return ir_binary(ir, OP_SHIFT_RIGHT, a, ir_int(ir, __builtin_ctzll((uint64_t)number)));
  case OP_IMOD:
    if (number > 0 && is_within(a, 0, number - 1))
      return a;
    return is_power_of_two(number) ? ir_binary(ir, OP_BIT_AND, a, ir_int(ir, number - 1)) : NULL;
  default:
    return NULL;
  }
}

/* Whether the ranges decide a comparison: 1, 0, or -1 if they do not. */
static int decide(Op op, Ref first, Ref second) {
  Range a = first->range;
  Range b = second->range;
  bool are_numbers = !a.may_be_nan && !b.may_be_nan;
  switch (op) {
  case OP_LT:
    return a.low.f >= b.high.f ? 0 : are_numbers && a.high.f < b.low.f ? 1 : -1;
  case OP_LE:
    return a.low.f > b.high.f ? 0 : are_numbers && a.high.f <= b.low.f ? 1 : -1;
  case OP_EQ:
    return a.low.f > b.high.f || a.high.f < b.low.f ? 0 : are_numbers && first == second ? 1 : -1;
  case OP_ILT:
    return a.low.i >= b.high.i || first == second ? 0 : a.high.i < b.low.i ? 1 : -1;
  case OP_IEQ:
    return a.low.i > b.high.i || a.high.i < b.low.i ? 0 : first == second ? 1 : -1;
  default:
    return -1;
  }
}

Ref ir_binary(Ir *ir, Op op, Ref a, Ref b) {
  if (is_constant(a) && is_constant(b))
    return constant_of(ir, result_types[op],
                       fold_constants(op, (Scalar[3]){a->key.constant, b->key.constant}));
  if (is_commutative(op) && (is_constant(a) || (!is_constant(b) && a->id > b->id))) {
    Ref first = b;
    b = a, a = first;
  }
  int verdict = decide(op, a, b);
  if (verdict >= 0)
    return verdict ? ir->all : NULL;
  Ref better = is_constant(b) ? with_constant(ir, op, a, b) : NULL;
  if (better)
    return better;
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
