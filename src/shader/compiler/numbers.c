/* Lua's arithmetic and comparisons on numbers that may be integers in some lanes and floats in
 * others. Both results are made; whichever is not used is dead, or is skipped by its lanes. */
#include "shader/compiler/numbers.h"

#include "shader/compiler/flow.h"

#include <assert.h>

/* A float holds every integer up to this. */
static const int64_t exact_limit = (int64_t)1 << 53;

static bool is_exact_as_float(Ref integer) {
  return is_within(integer, -exact_limit, exact_limit);
}

static Ref select_here(Compiler *c, Ref condition, Ref then, Ref otherwise) {
  Join join = join_by_condition(c->ir, c->path.lanes, condition);
  return ir_select(c->ir, &join, then, otherwise);
}

static Ref fits_integer(Ir *ir, Ref whole) {
  return ir_and(ir, ir_binary(ir, OP_LE, ir_float(ir, -0x1p63), whole),
                ir_binary(ir, OP_LT, whole, ir_float(ir, 0x1p63)));
}

const Value *number_from_whole(Compiler *c, Ref whole) {
  Ir *ir = c->ir;
  Ref fits = fits_integer(ir, whole);
  /* Adding zero turns -0.0 into the 0 that the integer is. */
  return value_finish(c, (Value){.is = {[INTEGER] = fits, [FLOAT] = ir_not(ir, fits)},
                                 .integer = ir_unary(ir, OP_TO_INT, whole),
                                 .number = ir_binary(ir, OP_ADD, whole, ir_float(ir, 0))});
}

Ref number_to_integer(Compiler *c, const Value *number, Ref *is_exact) {
  Ir *ir = c->ir;
  *is_exact = ir->all;
  if (!number->is[FLOAT])
    return number->integer;

  Ref is_whole = ir_binary(ir, OP_EQ, ir_unary(ir, OP_FLOOR, number->number), number->number);
  Join join = join_by_condition(ir, c->path.lanes, number->is[INTEGER]);
  *is_exact =
      ir_select_mask(ir, &join, ir->all, ir_and(ir, is_whole, fits_integer(ir, number->number)));
  return ir_select(ir, &join, number->integer, ir_unary(ir, OP_TO_INT, number->number));
}

static Ref require_integer(Compiler *c, const Value *number) {
  Ref is_exact;
  Ref integer = number_to_integer(c, number, &is_exact);
  raise_if(c, ir_not(c->ir, is_exact));
  return integer;
}

/* A negative count shifts the other way, and one of 64 or more leaves nothing. */
static Ref shift(Compiler *c, Op way, Ref bits, Ref count) {
  Ir *ir = c->ir;
  Ref zero = ir_int(ir, 0);
  Ref back = ir_binary(ir, way == OP_SHIFT_LEFT ? OP_SHIFT_RIGHT : OP_SHIFT_LEFT, bits,
                       ir_binary(ir, OP_ISUB, zero, count));
  Ref moved =
      select_here(c, ir_binary(ir, OP_ILT, count, zero), back, ir_binary(ir, way, bits, count));

  Ref is_short = ir_and(ir, ir_binary(ir, OP_ILT, ir_int(ir, -64), count),
                        ir_binary(ir, OP_ILT, count, ir_int(ir, 64)));
  return select_here(c, is_short, moved, zero);
}

/* Lua's ~x is x ~ -1. */
static const Value *bitwise(Compiler *c, int op, const Value *a, const Value *b) {
  Ref x = require_integer(c, a);
  Ref y = op == LUA_OPBNOT ? ir_int(c->ir, -1) : require_integer(c, b);

  switch (op) {
  case LUA_OPSHL:
    return value_integer(c, shift(c, OP_SHIFT_LEFT, x, y));
  case LUA_OPSHR:
    return value_integer(c, shift(c, OP_SHIFT_RIGHT, x, y));
  case LUA_OPBAND:
    return value_integer(c, ir_binary(c->ir, OP_BIT_AND, x, y));
  case LUA_OPBOR:
    return value_integer(c, ir_binary(c->ir, OP_BIT_OR, x, y));
  default:
    return value_integer(c, ir_binary(c->ir, OP_BIT_XOR, x, y));
  }
}

static Ref on_floats(Ir *ir, int op, Ref a, Ref b) {
  static const Op ops[] = {
      [LUA_OPADD] = OP_ADD, [LUA_OPSUB] = OP_SUB, [LUA_OPMUL] = OP_MUL, [LUA_OPMOD] = OP_MOD,
      [LUA_OPPOW] = OP_POW, [LUA_OPDIV] = OP_DIV, [LUA_OPIDIV] = OP_DIV};
  if (op == LUA_OPUNM)
    return ir_unary(ir, OP_NEG, a);
  Ref result = ir_binary(ir, ops[op], a, b);
  return op == LUA_OPIDIV ? ir_unary(ir, OP_FLOOR, result) : result;
}

static Ref on_integers(Ir *ir, int op, Ref a, Ref b) {
  static const Op ops[] = {[LUA_OPADD] = OP_IADD,
                           [LUA_OPSUB] = OP_ISUB,
                           [LUA_OPMUL] = OP_IMUL,
                           [LUA_OPMOD] = OP_IMOD,
                           [LUA_OPIDIV] = OP_IDIV};
  return op == LUA_OPUNM ? ir_binary(ir, OP_ISUB, ir_int(ir, 0), a) : ir_binary(ir, ops[op], a, b);
}

/* Whether floats give the integers' result too. A product of mixed signs could give -0.0, and one
 * of constants may have wrapped around to something small. */
static bool floats_suffice(int op, Ref a, Ref b, Ref result) {
  bool is_safe = op == LUA_OPADD || op == LUA_OPSUB;
  if (op == LUA_OPMUL)
    is_safe = a->range.low.i >= 0 && b->range.low.i >= 0 &&
              (double)a->range.high.i * (double)b->range.high.i < 0x1p62;
  return is_safe && is_exact_as_float(a) && is_exact_as_float(b) && is_exact_as_float(result);
}

static bool is_converted(Ref number) {
  return number->key.op == OP_TO_FLOAT || number->key.op == OP_TO_FLOAT_SMALL;
}

const Value *number_arithmetic(Compiler *c, int op, const Value *a, const Value *b) {
  assert(op >= LUA_OPADD && op <= LUA_OPBNOT);
  Ir *ir = c->ir;
  if (op >= LUA_OPBAND && op != LUA_OPUNM)
    return bitwise(c, op, a, b);

  bool is_always_float = op == LUA_OPDIV || op == LUA_OPPOW;
  Ref are_integers = is_always_float ? NULL : ir_and(ir, a->is[INTEGER], b->is[INTEGER]);
  if (!are_integers)
    return value_float(c, on_floats(ir, op, a->number, b->number));

  if (op == LUA_OPMOD || op == LUA_OPIDIV)
    raise_if(c, ir_and(ir, are_integers, ir_binary(ir, OP_IEQ, b->integer, ir_int(ir, 0))));
  Value result = {.is = {[INTEGER] = are_integers, [FLOAT] = ir_not(ir, are_integers)},
                  .integer = on_integers(ir, op, a->integer, b->integer)};

  /* Where no lane is a float, converting the result costs no more than converting an operand. */
  bool may_be_float = are_integers != ir->all;
  bool has_floats = may_be_float || (!is_converted(a->number) && !is_converted(b->number));
  if (has_floats && floats_suffice(op, a->integer, b->integer, result.integer))
    result.number = on_floats(ir, op, a->number, b->number);
  else if (may_be_float)
    result.number = select_here(c, are_integers, ir_unary(ir, OP_TO_FLOAT, result.integer),
                                on_floats(ir, op, a->number, b->number));
  return value_finish(c, result);
}

static Ref compare_integers(Ir *ir, Op op, Ref a, Ref b) {
  if (op == OP_LE)
    return ir_not(ir, ir_binary(ir, OP_ILT, b, a));
  return ir_binary(ir, op == OP_LT ? OP_ILT : OP_IEQ, a, b);
}

/* Rounding a huge integer cannot carry it past a number that is not huge. */
static bool is_modest(const Value *value) {
  return value->number->range.low.f > -0x1p53 && value->number->range.high.f < 0x1p53;
}

Ref number_compare(Compiler *c, Op op, const Value *a, const Value *b) {
  assert(op == OP_LT || op == OP_LE || op == OP_EQ);
  Ir *ir = c->ir;
  if (!a->is[FLOAT] && !b->is[FLOAT])
    return compare_integers(ir, op, a->integer, b->integer);

  Ref as_floats = ir_binary(ir, op, a->number, b->number);
  Ref zero = ir_float(ir, 0);
  bool a_rounds = a->integer && !is_exact_as_float(a->integer);
  bool b_rounds = b->integer && !is_exact_as_float(b->integer);
  if ((!a_rounds && !b_rounds) || is_modest(a) || is_modest(b))
    return as_floats;

  /* Lua compares a huge integer with a float exactly, so each pair of kinds has its own answer. */
  Join by_a = join_by_condition(ir, c->path.lanes, a->is[INTEGER]);
  Join by_b = join_by_condition(ir, c->path.lanes, b->is[INTEGER]);
  Ref both = a->integer && b->integer ? compare_integers(ir, op, a->integer, b->integer) : NULL;
  Ref only_a = a_rounds ? ir_binary(ir, op, ir_binary(ir, OP_ORDER, a->integer, b->number), zero)
                        : as_floats;
  Ref only_b = b_rounds ? ir_binary(ir, op, zero, ir_binary(ir, OP_ORDER, b->integer, a->number))
                        : as_floats;
  return ir_select_mask(ir, &by_a, ir_select_mask(ir, &by_b, both, only_a),
                        ir_select_mask(ir, &by_b, only_b, as_floats));
}
