/* What each of Lua's instructions does to symbols. */
#include "shader/compiler/instructions.h"

#include "shader/compiler/calls.h"
#include "shader/compiler/frame.h"
#include "shader/compiler/heap.h"
#include "shader/compiler/indexing.h"
#include "shader/compiler/numbers.h"
#include "shader/compiler/numeric_for.h"
#include "shader/compiler/objects.h"
#include "shader/compiler/operators.h"

#include <assert.h>

static const Value *literal(Frame *frame, int index) {
  const Literal *item = &frame->proto->literals[index];
  Constant constant = {NIL, {item->value}};
  if (item->type == LUA_TBOOLEAN)
    constant = (Constant){item->value.i ? TRUE : FALSE};
  if (item->type == LUA_TNUMBER)
    constant.kind = item->is_integer ? INTEGER : FLOAT;
  if (item->type == LUA_TSTRING)
    constant = constant_string(frame->c, item->chars, item->size);
  return value_of_constant(frame->c, constant);
}

static const Value *operand_c(Frame *frame, Instruction i) {
  return i.k ? literal(frame, i.c) : frame_get(frame, i.c);
}

static Slot *upvalue(Frame *frame, int index) {
  return own_slot(frame->c, frame->function->cells[index]);
}

/* `count` registers, or if it is negative, all up to and including the open values. */
static Values take_values(Frame *frame, int first, int count) {
  Values fixed = {count < 0 ? frame->open_at - first : count};
  fixed.items = NEW(frame->c->space, const Value *, fixed.count);
  for (int i = 0; i < fixed.count; i++)
    fixed.items[i] = frame_get(frame, first + i);
  return count < 0 ? values_append(frame->c, fixed, frame->open) : fixed;
}

static void put_values(Frame *frame, int first, int count, Values values) {
  frame->open = values;
  frame->open_at = first;
  for (int i = 0; i < count; i++)
    frame_set(frame, first + i, values_at(frame->c, values, i));
}

static Values call_at(Frame *frame, int base, int argument_count) {
  const Value *function = frame_get(frame, base);
  return value_call(frame->c, function, take_values(frame, base + 1, argument_count));
}

static void leave(Frame *frame, Values results) {
  if (!frame->c->path.lanes)
    return;
  frame_jump(frame, frame->c->ir->all, PC_RETURN);
  frame->leaving->items[frame->leaving->count - 1].results = results;
}

/* The instruction after an operator names the operation and its operands as they were written. */
static const Value *binary(Frame *frame, Instruction i, Instruction described) {
  enum { FIRST_ARITHMETIC_EVENT = 6 }; /* TM_ADD in Lua's ltm.h */
  Compiler *c = frame->c;
  int op = described.c - FIRST_ARITHMETIC_EVENT;
  const Value *a = frame_get(frame, described.a);
  if (described.opcode == BC_MMBIN)
    return value_arithmetic(c, op, a, frame_get(frame, described.b));

  const Value *b = described.opcode == BC_MMBINI ? value_int(c, described.signed_b)
                                                 : literal(frame, described.b);
  const Value *result = described.k ? value_arithmetic(c, op, b, a) : value_arithmetic(c, op, a, b);

  /* Lua runs x - 0 as x + 0, which differs for -0.0. */
  if (i.opcode != BC_ADDI || op != LUA_OPSUB || described.signed_b || !a->is[FLOAT])
    return result;
  return value_if(c, a->is[FLOAT], number_arithmetic(c, LUA_OPADD, value_only(c, a, FLOATS), b),
                  result);
}

static const Value *concatenation(Frame *frame, Instruction i) {
  const Value *result = frame_get(frame, i.a + i.b - 1);
  for (int at = i.a + i.b - 2; at >= i.a; at--)
    result = value_concatenate(frame->c, frame_get(frame, at), result);
  return result;
}

static const Value *closure(Frame *frame, const Proto *proto) {
  Object *function = object_make(frame->c, LUA_TFUNCTION);
  function->proto = proto;
  function->cells = NEW(frame->c->space, Object *, proto->capture_count);
  for (int i = 0; i < proto->capture_count; i++) {
    Capture capture = proto->captures[i];
    function->cells[i] = capture.is_register ? value_sole_object(frame->registers[capture.index])
                                             : frame->function->cells[capture.index];
    function->cells[i]->is_in_closure = true;
  }
  return function->value;
}

static const Value *new_table(Compiler *c) {
  Object *table = object_make(c, LUA_TTABLE);
  table->is_list = true;
  return table->value;
}

static void set_list(Frame *frame, Instruction i, int pc) {
  Compiler *c = frame->c;
  int64_t before = i.c;
  if (i.k)
    before += BYTE_OPERAND_VALUES * (int64_t)proto_instruction(frame->proto, pc + 1).ax;

  Object *table = value_sole_object(frame_get(frame, i.a));
  Values items = take_values(frame, i.a + 1, i.b ? i.b : -1);
  for (int k = 0; k < items.count; k++)
    slot_write(c, slot_of(c, table, constant_int(before + k + 1)), values_at(c, items, k));
}

/* The value for register A, or NULL if the instruction is of another sort. */
static const Value *compute(Frame *frame, Instruction i, int pc) {
  Compiler *c = frame->c;

  switch (i.opcode) {
  case BC_MOVE:
    return frame_get(frame, i.b);
  case BC_LOADI:
    return value_int(c, i.signed_bx);
  case BC_LOADF:
    return value_float(c, ir_float(c->ir, i.signed_bx));
  case BC_LOADK:
    return literal(frame, i.bx);
  case BC_LOADKX:
    return literal(frame, proto_instruction(frame->proto, pc + 1).ax);
  case BC_LOADFALSE:
  case BC_LFALSESKIP:
    return value_of_kind(c, FALSE);
  case BC_LOADTRUE:
    return value_of_kind(c, TRUE);
  case BC_GETUPVAL:
    return slot_read(c, upvalue(frame, i.b));
  case BC_GETTABUP:
    return value_index(c, slot_read(c, upvalue(frame, i.b)), literal(frame, i.c));
  case BC_GETTABLE:
    return value_index(c, frame_get(frame, i.b), frame_get(frame, i.c));
  case BC_GETI:
    return value_index(c, frame_get(frame, i.b), value_int(c, i.c));
  case BC_GETFIELD:
    return value_index(c, frame_get(frame, i.b), literal(frame, i.c));
  case BC_NEWTABLE:
    return new_table(c);
  case BC_SELF: {
    const Value *object = frame_get(frame, i.b);
    const Value *method = value_index(c, object, operand_c(frame, i));
    frame_set(frame, i.a + 1, value_only(c, object, OBJECTS));
    return method;
  }
  case BC_UNM:
  case BC_BNOT: {
    const Value *operand = frame_get(frame, i.b);
    return value_arithmetic(c, i.opcode == BC_UNM ? LUA_OPUNM : LUA_OPBNOT, operand, operand);
  }
  case BC_NOT:
    return value_boolean(c, value_is(c, frame_get(frame, i.b), FALSY));
  case BC_LEN:
    return value_length(c, frame_get(frame, i.b));
  case BC_CONCAT:
    return concatenation(frame, i);
  case BC_CLOSURE:
    return closure(frame, &frame->proto->children[i.bx]);
  default:
    if (i.opcode < BC_ADDI || i.opcode > BC_SHR)
      return NULL;
    return binary(frame, i, proto_instruction(frame->proto, pc + 1));
  }
}

static const Value *compared_with(Frame *frame, Instruction i) {
  Compiler *c = frame->c;
  if (i.opcode <= BC_LE)
    return frame_get(frame, i.b);
  if (i.opcode == BC_EQK)
    return literal(frame, i.b);

  /* The number is in the instruction, and C says whether it was written as a float. */
  return i.c ? value_float(c, ir_float(c->ir, i.signed_b)) : value_int(c, i.signed_b);
}

static Ref comparison(Frame *frame, Instruction i) {
  Compiler *c = frame->c;
  const Value *a = frame_get(frame, i.a);
  const Value *b = compared_with(frame, i);
  switch (i.opcode) {
  case BC_LT:
  case BC_LTI:
    return value_less(c, a, b, false);
  case BC_LE:
  case BC_LEI:
    return value_less(c, a, b, true);
  case BC_GTI:
    return value_less(c, b, a, false);
  case BC_GEI:
    return value_less(c, b, a, true);
  default:
    return value_equal(c, a, b);
  }
}

/* Lanes whose truth equals k go on to the jump that follows; the rest skip it. */
static int test(Frame *frame, Instruction i, int pc) {
  Compiler *c = frame->c;
  int tested = i.opcode == BC_TEST ? i.a : i.b;
  const Value *value = frame_get(frame, tested);
  unsigned jumping = i.k ? TRUTHY : FALSY;

  /* Each side learns the value's kinds. For a captured variable, that would count as a write. */
  bool narrows = !frame->proto->is_captured[tested];
  if (narrows)
    frame_set(frame, tested, value_only(c, value, ~jumping));
  frame_jump(frame, value_is(c, value, ~jumping), pc + 2);
  if (narrows)
    frame_set(frame, tested, value_only(c, value, jumping));

  if (i.opcode == BC_TESTSET)
    frame_set(frame, i.a, value_only(c, value, jumping));
  return pc + 1;
}

static int generic_for_loop(Frame *frame, Instruction i, int pc) {
  const Value *control = frame_get(frame, i.a + EACH_VARIABLE);
  frame_jump(frame, control->is[NIL], pc + 1);

  control = value_only(frame->c, control, SOMETHING);
  frame_set(frame, i.a + EACH_CONTROL, control);
  frame_set(frame, i.a + EACH_VARIABLE, control);
  return pc + 1 - i.bx;
}

static void require_nothing_to_close(Frame *frame, int index) {
  if (!value_must_be(frame_get(frame, index), FALSY))
    refuse(frame->c, "a variable is to be closed");
}

/* Returns where the lanes that remain current go. */
static int branch(Frame *frame, Instruction i, int pc) {
  switch (i.opcode) {
  case BC_JMP:
    return pc + 1 + i.jump;
  case BC_TEST:
  case BC_TESTSET:
    return test(frame, i, pc);
  case BC_FORPREP:
    return trace_for_prepare(frame, i, pc);
  case BC_FORLOOP:
    return trace_for_loop(frame, i, pc);
  case BC_TFORPREP:
    require_nothing_to_close(frame, i.a + EACH_CLOSING);
    return pc + 1 + i.bx;
  case BC_TFORLOOP:
    return generic_for_loop(frame, i, pc);
  default: {
    Ref holds = comparison(frame, i);
    frame_jump(frame, i.k ? ir_not(frame->c->ir, holds) : holds, pc + 2);
    return pc + 1;
  }
  }
}

/* Stores, calls and returns. False if the instruction is a branch instead. Counts of values are
 * stored plus one, so that 0 can mean all that there are. */
static bool perform(Frame *frame, Instruction i, int pc) {
  Compiler *c = frame->c;
  switch (i.opcode) {
  case BC_LOADNIL:
    put_values(frame, i.a, i.b + 1, (Values){0});
    break;
  case BC_SETUPVAL:
    slot_write(c, upvalue(frame, i.b), frame_get(frame, i.a));
    break;
  case BC_SETTABUP:
    value_store(c, slot_read(c, upvalue(frame, i.a)), literal(frame, i.b), operand_c(frame, i));
    break;
  case BC_SETTABLE:
    value_store(c, frame_get(frame, i.a), frame_get(frame, i.b), operand_c(frame, i));
    break;
  case BC_SETI:
    value_store(c, frame_get(frame, i.a), value_int(c, i.b), operand_c(frame, i));
    break;
  case BC_SETFIELD:
    value_store(c, frame_get(frame, i.a), literal(frame, i.b), operand_c(frame, i));
    break;
  case BC_SETLIST:
    set_list(frame, i, pc);
    break;
  case BC_CLOSE:
    frame_close_scope(frame, i.a);
    break;
  case BC_TBC:
    require_nothing_to_close(frame, i.a);
    break;
  case BC_CALL:
    put_values(frame, i.a, i.c - 1, call_at(frame, i.a, i.b - 1));
    break;
  case BC_TFORCALL:
    put_values(frame, i.a + EACH_VARIABLE, i.c, call_at(frame, i.a + EACH_ITERATOR, 2));
    break;
  case BC_VARARG:
    put_values(frame, i.a, i.c - 1, frame->varargs);
    break;
  case BC_TAILCALL:
    leave(frame, call_at(frame, i.a, i.b - 1));
    break;
  case BC_RETURN:
    leave(frame, take_values(frame, i.a, i.b - 1));
    break;
  case BC_RETURN0:
  case BC_RETURN1:
    leave(frame, take_values(frame, i.a, i.opcode == BC_RETURN1));
    break;
  case BC_MMBIN:
  case BC_MMBINI:
  case BC_MMBINK:
  case BC_VARARGPREP:
  case BC_EXTRAARG:
    break;
  default:
    return false;
  }
  return true;
}

int trace_instruction(Frame *frame, int pc) {
  assert(frame->c->path.lanes);
  Instruction i = proto_instruction(frame->proto, pc);
  const Value *result = compute(frame, i, pc);
  if (result) {
    frame_set(frame, i.a, result);
    return i.opcode == BC_LFALSESKIP ? pc + 2 : pc + 1;
  }

  if (perform(frame, i, pc))
    return pc + 1;
  return branch(frame, i, pc);
}
