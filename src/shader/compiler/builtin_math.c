/* The math library, for arguments that vary. */
#include "shader/compiler/builtins.h"

#include "shader/compiler/flow.h"
#include "shader/compiler/numbers.h"
#include "shader/compiler/objects.h"
#include "shader/compiler/operators.h"
#include "shader/compiler/value_cases.h"

#include <math.h>

/* The parts of an OP_SIN_COS. */
enum { SINE, COSINE };

static Values one_float(Compiler *c, Ref number) {
  return VALUES(c, value_float(c, number));
}

static Values float_function(Compiler *c, Values arguments, int op) {
  return one_float(c, ir_unary(c->ir, op, number_argument(c, arguments, 0)->number));
}

static Values sine_or_cosine(Compiler *c, Values arguments, int part) {
  Ref angle = number_argument(c, arguments, 0)->number;
  Range range = float_range(-1, 1);
  range.may_be_nan =
      angle->range.may_be_nan || isinf(angle->range.low.f) || isinf(angle->range.high.f);

  Ref both = ir_node(c->ir, (NodeKey){OP_SIN_COS, TYPE_TUPLE, {angle}});
  return one_float(c, ir_member(c->ir, both, part, range));
}

static Values convert_angle(Compiler *c, Values arguments, int to_degrees) {
  Ref factor = ir_float(c->ir, to_degrees ? 180 / M_PI : M_PI / 180);
  return one_float(c, ir_binary(c->ir, OP_MUL, number_argument(c, arguments, 0)->number, factor));
}

static Ref optional_number(Compiler *c, Values arguments, int index, double otherwise) {
  const Value *given = values_at(c, arguments, index);
  const Value *fallback = value_float(c, ir_float(c->ir, otherwise));
  const Value *value = value_if(c, given->is[NIL], fallback, value_only(c, given, SOMETHING));
  return number_argument(c, VALUES(c, value), 0)->number;
}

static Values arc_tangent(Compiler *c, Values arguments, int variant) {
  (void)variant;
  Ref y = number_argument(c, arguments, 0)->number;
  return one_float(c, ir_binary(c->ir, OP_ATAN, y, optional_number(c, arguments, 1, 1)));
}

/* Like Lua, it has functions of their own for the bases 2 and 10. */
static Values logarithm(Compiler *c, Values arguments, int variant) {
  (void)variant;
  Ir *ir = c->ir;
  Ref x = number_argument(c, arguments, 0)->number;
  Ref base = optional_number(c, arguments, 1, 0);

  Ref natural = ir_unary(ir, OP_LOG, x);
  const Value *result = value_float(c, ir_binary(ir, OP_LOG_BASE, x, base));
  result = value_if(c, ir_binary(ir, OP_EQ, base, ir_float(ir, 2)),
                    value_float(c, ir_unary(ir, OP_LOG2, x)), result);
  result = value_if(c, ir_binary(ir, OP_EQ, base, ir_float(ir, 10)),
                    value_float(c, ir_unary(ir, OP_LOG10, x)), result);
  return VALUES(c,
                value_if(c, values_at(c, arguments, 1)->is[NIL], value_float(c, natural), result));
}

static Values power(Compiler *c, Values arguments, int variant) {
  (void)variant;
  Ref base = number_argument(c, arguments, 0)->number;
  return one_float(c, ir_binary(c->ir, OP_POW, base, number_argument(c, arguments, 1)->number));
}

static const Value *integers_of(Compiler *c, const Value *number) {
  return value_only(c, number, INTEGERS);
}

static Values round_number(Compiler *c, Values arguments, int op) {
  const Value *x = number_argument(c, arguments, 0);
  return VALUES(c, value_if(c, x->is[INTEGER], integers_of(c, x),
                            number_from_whole(c, ir_unary(c->ir, op, x->number))));
}

static Values absolute(Compiler *c, Values arguments, int variant) {
  (void)variant;
  Ir *ir = c->ir;
  Value parts = *number_argument(c, arguments, 0);
  Ref integer = parts.integer;
  parts.number = ir_unary(ir, OP_ABS, parts.number);
  if (!integer)
    return VALUES(c, value_finish(c, parts));

  parts.integer = ir_binary(ir, OP_IMAX, integer, ir_binary(ir, OP_ISUB, ir_int(ir, 0), integer));

  /* The least integer has no opposite, and stays negative. */
  if (integer->range.low.i == INT64_MIN)
    return VALUES(c, value_if(c, parts.is[INTEGER], value_integer(c, parts.integer),
                              value_float(c, parts.number)));
  parts.integer->range.low.i = MAX(parts.integer->range.low.i, 0);
  return VALUES(c, value_finish(c, parts));
}

static Values extreme(Compiler *c, Values arguments, int is_max) {
  const Value *best = any_argument(c, arguments, 0);
  for (int i = 1; i < arguments.count; i++) {
    const Value *other = values_at(c, arguments, i);
    Ref is_better = is_max ? value_less(c, best, other, false) : value_less(c, other, best, false);
    best = value_if(c, is_better, other, best);
  }
  return VALUES(c, best);
}

/* The remainder has the dividend's sign, where % gives it the divisor's. */
static Values remainder_of(Compiler *c, Values arguments, int variant) {
  (void)variant;
  Ir *ir = c->ir;
  const Value *a = number_argument(c, arguments, 0);
  const Value *b = number_argument(c, arguments, 1);
  const Value *by_floats = value_float(c, ir_binary(ir, OP_FMOD, a->number, b->number));
  Ref are_integers = ir_and(ir, a->is[INTEGER], b->is[INTEGER]);
  Ref zero = ir_int(ir, 0);
  if (!are_integers)
    return VALUES(c, by_floats);

  raise_if(c, ir_and(ir, are_integers, ir_binary(ir, OP_IEQ, b->integer, zero)));
  Ref rest = ir_binary(ir, OP_IMOD, a->integer, b->integer);
  Ref has_flipped =
      ir_and(ir, ir_binary(ir, OP_ILT, ir_binary(ir, OP_BIT_XOR, a->integer, b->integer), zero),
             ir_not(ir, ir_binary(ir, OP_IEQ, rest, zero)));

  const Value *by_integers =
      value_if(c, has_flipped, value_integer(c, ir_binary(ir, OP_ISUB, rest, b->integer)),
               value_integer(c, rest));
  return VALUES(c, value_if(c, are_integers, by_integers, by_floats));
}

static Values whole_and_fraction(Compiler *c, Values arguments, int variant) {
  (void)variant;
  Ir *ir = c->ir;
  const Value *x = number_argument(c, arguments, 0);
  const Value *zero = value_float(c, ir_float(ir, 0));
  const Value *down = value_float(c, ir_unary(ir, OP_FLOOR, x->number));
  const Value *up = value_float(c, ir_unary(ir, OP_CEIL, x->number));
  Ref whole = value_if(c, ir_binary(ir, OP_LT, x->number, zero->number), up, down)->number;

  /* An infinity less itself is NaN, but its fraction is 0. */
  const Value *fraction = value_float(c, ir_binary(ir, OP_SUB, x->number, whole));
  return VALUES(c, value_if(c, x->is[INTEGER], integers_of(c, x), number_from_whole(c, whole)),
                value_if(c, ir_binary(ir, OP_EQ, x->number, whole), zero, fraction));
}

static Values to_integer(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *x = any_argument(c, arguments, 0);
  const Value *nil = value_of_kind(c, NIL);
  if (value_may_have_type(x, LUA_TSTRING))
    refuse(c, "a string is passed where a number is needed");
  if (!x->number)
    return VALUES(c, nil);

  Ref is_exact;
  Ref integer = number_to_integer(c, value_only(c, x, NUMBERS), &is_exact);
  return VALUES(c, value_if(c, ir_and(c->ir, value_is(c, x, NUMBERS), is_exact),
                            value_integer(c, integer), nil));
}

static Values number_type(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *x = any_argument(c, arguments, 0);
  const Value *other = value_if(c, x->is[FLOAT], value_string(c, "float"), value_of_kind(c, NIL));
  const Value *name = value_must_be(x, NUMBERS) ? value_string(c, "float") : other;
  return VALUES(c, value_if(c, x->is[INTEGER], value_string(c, "integer"), name));
}

/* Flipping the sign bits turns the unsigned order into the signed one. */
static Values unsigned_less(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *sign = value_int(c, INT64_MIN);
  const Value *a = number_arithmetic(c, LUA_OPBXOR, number_argument(c, arguments, 0), sign);
  const Value *b = number_arithmetic(c, LUA_OPBXOR, number_argument(c, arguments, 1), sign);
  return VALUES(c, value_boolean(c, number_compare(c, OP_LT, a, b)));
}

/* The last few exist where Lua is built to be compatible with 5.3, as Debian's is. */
const Builtin math_builtins[] = {
    {"math.abs", absolute},
    {"math.acos", float_function, OP_ACOS},
    {"math.asin", float_function, OP_ASIN},
    {"math.atan", arc_tangent},
    {"math.ceil", round_number, OP_CEIL},
    {"math.cos", sine_or_cosine, COSINE},
    {"math.deg", convert_angle, true},
    {"math.exp", float_function, OP_EXP},
    {"math.floor", round_number, OP_FLOOR},
    {"math.fmod", remainder_of},
    {"math.log", logarithm},
    {"math.max", extreme, true},
    {"math.min", extreme, false},
    {"math.modf", whole_and_fraction},
    {"math.rad", convert_angle, false},
    {"math.sin", sine_or_cosine, SINE},
    {"math.sqrt", float_function, OP_SQRT},
    {"math.tan", float_function, OP_TAN},
    {"math.tointeger", to_integer},
    {"math.type", number_type},
    {"math.ult", unsigned_less},
    {"math.cosh", float_function, OP_COSH},
    {"math.frexp"},
    {"math.ldexp"},
    {"math.log10", float_function, OP_LOG10},
    {"math.pow", power},
    {"math.sinh", float_function, OP_SINH},
    {"math.tanh", float_function, OP_TANH},
    {0},
};
