/* Numeric for loops. Their three hidden registers hold the index, the limit and the step: all
 * integers in a lane whose first value and step are, and otherwise all floats. */
#include "shader/compiler/numeric_for.h"

#include "shader/compiler/flow.h"
#include "shader/compiler/frame.h"
#include "shader/compiler/numbers.h"
#include "shader/compiler/value_cases.h"

/* After its three registers, `prepare` gives whether the loop is skipped. */
enum { PREPARED_IS_EMPTY = FOR_STEP + 1 };

static const Value *control_value(Frame *frame, int index) {
  const Value *value = frame_get(frame, index);
  if (value_may_have_type(value, LUA_TSTRING))
    refuse(frame->c, "a string controls a for loop");
  return require_kinds(frame->c, value, NUMBERS);
}

static Ref either_way(Compiler *c, const Value *step, Ref upward, Ref downward) {
  Join join =
      join_by_condition(c->ir, c->path.lanes, number_compare(c, OP_LT, value_int(c, 0), step));
  return ir_select_mask(c->ir, &join, upward, downward);
}

static Ref is_past(Compiler *c, const Value *index, const Value *limit, const Value *step) {
  return either_way(c, step, number_compare(c, OP_LT, limit, index),
                    number_compare(c, OP_LT, index, limit));
}

/* A float limit is rounded toward the index, and one beyond the integers is clipped. */
static const Value *integer_limit(Compiler *c, const Value *limit, const Value *step,
                                  Ref *is_empty) {
  Ir *ir = c->ir;
  *is_empty = NULL;
  if (!limit->is[FLOAT])
    return limit;

  Ref is_upward = number_compare(c, OP_LT, value_int(c, 0), step);
  const Value *whole = value_if(c, is_upward, value_float(c, ir_unary(ir, OP_FLOOR, limit->number)),
                                value_float(c, ir_unary(ir, OP_CEIL, limit->number)));
  whole = value_if(c, limit->is[INTEGER], value_only(c, limit, INTEGERS),
                   number_from_whole(c, whole->number));

  Ref is_high = ir_binary(ir, OP_LT, ir_float(ir, 0), limit->number);
  *is_empty = ir_and(ir, whole->is[FLOAT], either_way(c, step, ir_not(ir, is_high), is_high));
  const Value *clipped = value_if(c, is_high, value_int(c, INT64_MAX), value_int(c, INT64_MIN));
  if (!whole->integer)
    return clipped;
  return value_if(c, whole->is[FLOAT], clipped, value_only(c, whole, INTEGERS));
}

static Values prepare(Compiler *c, const Value *index, const Value *limit, const Value *step,
                      bool as_integers) {
  Ref is_empty = NULL;
  if (as_integers) {
    index = value_only(c, index, INTEGERS);
    step = value_only(c, step, INTEGERS);
    limit = integer_limit(c, limit, step, &is_empty);
  } else {
    index = value_float(c, index->number);
    limit = value_float(c, limit->number);
    step = value_float(c, step->number);
  }
  return VALUES(c, index, limit, step,
                value_boolean(c, ir_or(c->ir, is_empty, is_past(c, index, limit, step))));
}

int trace_for_prepare(Frame *frame, Instruction i, int pc) {
  Compiler *c = frame->c;
  const Value *index = control_value(frame, i.a + FOR_INDEX);
  const Value *limit = control_value(frame, i.a + FOR_LIMIT);
  const Value *step = control_value(frame, i.a + FOR_STEP);
  if (c->path.lanes)
    raise_if(c, number_compare(c, OP_EQ, step, value_int(c, 0)));

  Ref are_integers = ir_and(c->ir, index->is[INTEGER], step->is[INTEGER]);
  Fork fork = fork_begin(c);
  if (fork_case(&fork, are_integers))
    fork_yield(&fork, prepare(c, index, limit, step, true));
  if (fork_case(&fork, ir_not(c->ir, are_integers)))
    fork_yield(&fork, prepare(c, index, limit, step, false));
  Values prepared = fork_end(&fork);

  for (int k = FOR_INDEX; k <= FOR_STEP; k++)
    frame_set(frame, i.a + k, values_at(c, prepared, k));
  frame_set(frame, i.a + FOR_VARIABLE, values_at(c, prepared, FOR_INDEX));
  frame_jump(frame, value_is_true(c, values_at(c, prepared, PREPARED_IS_EMPTY)), pc + i.bx + 2);
  return pc + 1;
}

static Ref is_below_unsigned(Ir *ir, Ref a, Ref b) {
  if (a->range.low.i >= 0 && b->range.low.i >= 0)
    return ir_binary(ir, OP_ILT, a, b);
  Ref sign = ir_int(ir, INT64_MIN);
  return ir_binary(ir, OP_ILT, ir_binary(ir, OP_BIT_XOR, a, sign),
                   ir_binary(ir, OP_BIT_XOR, b, sign));
}

/* The distance that is left decides, since the next index could wrap around. */
static Ref integers_end(Compiler *c, Ref index, Ref limit, const Value *step) {
  Ir *ir = c->ir;
  if (is_within(step->integer, 1, 1))
    return ir_not(ir, ir_binary(ir, OP_ILT, index, limit));
  Ref back = ir_binary(ir, OP_ISUB, ir_int(ir, 0), step->integer);
  return either_way(c, step,
                    is_below_unsigned(ir, ir_binary(ir, OP_ISUB, limit, index), step->integer),
                    is_below_unsigned(ir, ir_binary(ir, OP_ISUB, index, limit), back));
}

int trace_for_loop(Frame *frame, Instruction i, int pc) {
  Compiler *c = frame->c;
  Ir *ir = c->ir;
  const Value *index = frame_get(frame, i.a + FOR_INDEX);
  const Value *limit = frame_get(frame, i.a + FOR_LIMIT);
  const Value *step = frame_get(frame, i.a + FOR_STEP);
  const Value *next = number_arithmetic(c, LUA_OPADD, index, step);

  Ref by_integers = NULL;
  Ref by_floats = NULL;
  if (index->integer && limit->integer && step->integer)
    by_integers = integers_end(c, index->integer, limit->integer, value_only(c, step, INTEGERS));
  if (step->is[FLOAT])
    by_floats = ir_not(ir, either_way(c, step, ir_binary(ir, OP_LE, next->number, limit->number),
                                      ir_binary(ir, OP_LE, limit->number, next->number)));
  Join join = join_by_condition(ir, c->path.lanes, step->is[INTEGER]);
  frame_jump(frame, ir_select_mask(ir, &join, by_integers, by_floats), pc + 1);

  frame_set(frame, i.a + FOR_INDEX, next);
  frame_set(frame, i.a + FOR_VARIABLE, next);
  return pc + 1 - i.bx;
}

int64_t for_rounds_left(Frame *frame, int base) {
  double values[FOR_VARIABLE];
  for (int k = FOR_INDEX; k < FOR_VARIABLE; k++) {
    Ref number = frame_get(frame, base + k)->number;
    if (!is_constant(number))
      return -1;
    values[k] = number->key.constant.f;
  }

  double rounds = (values[FOR_LIMIT] - values[FOR_INDEX]) / values[FOR_STEP] + 1;
  return rounds >= 0 && rounds < INT32_MAX ? (int64_t)rounds : INT32_MAX;
}

Range for_index_range(Frame *frame, int base) {
  Ref index = frame_get(frame, base + FOR_INDEX)->integer;
  Ref limit = frame_get(frame, base + FOR_LIMIT)->integer;
  return index && limit ? range_hull(TYPE_INT, index->range, limit->range) : range_of_any(TYPE_INT);
}
