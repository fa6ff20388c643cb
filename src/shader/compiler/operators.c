/* Each operator forks: numbers go to the graph, strings to Lua, and the rest to metamethods. */
#include "shader/compiler/operators.h"

#include "shader/compiler/calls.h"
#include "shader/compiler/flow.h"
#include "shader/compiler/indexing.h"
#include "shader/compiler/numbers.h"
#include "shader/compiler/objects.h"
#include "shader/compiler/raw_tables.h"
#include "shader/compiler/value_cases.h"

#include <assert.h>

/* In the order of LUA_OPADD and its kin. */
static const char *const arithmetic_events[] = {"__add", "__sub",  "__mul",  "__mod", "__pow",
                                                "__div", "__idiv", "__band", "__bor", "__bxor",
                                                "__shl", "__shr",  "__unm",  "__bnot"};

static const Value *first_of(Compiler *c, Fork *fork) {
  return values_at(c, fork_end(fork), 0);
}

/* The first operand's metamethod, or else the second's. */
static const Value *find_handler(Compiler *c, const char *event, const Value *a, const Value *b) {
  const Value *handler = value_metafield(c, a, event);
  if (!handler->is[NIL])
    return handler;
  return value_if(c, handler->is[NIL], value_metafield(c, b, event),
                  value_only(c, handler, SOMETHING));
}

/* Calling nil raises an error, as a missing metamethod does. */
static Values call_handler(Compiler *c, const char *event, const Value *a, const Value *b) {
  a = value_here(c, a);
  b = value_here(c, b);
  return VALUES(c, values_at(c, value_call(c, find_handler(c, event, a, b), VALUES(c, a, b)), 0));
}

static Ref both_numbers(Compiler *c, const Value *a, const Value *b) {
  return ir_and(c->ir, value_is(c, a, NUMBERS), value_is(c, b, NUMBERS));
}

const Value *value_arithmetic(Compiler *c, int op, const Value *a, const Value *b) {
  assert(op >= 0 && (size_t)op < COUNT_OF(arithmetic_events));
  if (value_must_be(a, NUMBERS) && value_must_be(b, NUMBERS))
    return number_arithmetic(c, op, a, b);

  Ref are_numbers = both_numbers(c, a, b);
  Fork fork = fork_begin(c);
  if (fork_case(&fork, ir_not(c->ir, are_numbers)))
    fork_yield(&fork, call_handler(c, arithmetic_events[op], a, b));
  if (fork_case(&fork, are_numbers))
    fork_yield(&fork, VALUES(c, number_arithmetic(c, op, value_only(c, a, NUMBERS),
                                                  value_only(c, b, NUMBERS))));
  return first_of(c, &fork);
}

static int lua_less(lua_State *lua) {
  lua_pushboolean(lua, lua_compare(lua, 1, 2, lua_toboolean(lua, 3) ? LUA_OPLE : LUA_OPLT));
  return 1;
}

static Values compare_strings(Compiler *c, const Value *a, const Value *b, bool or_equal) {
  Values results;
  Values arguments =
      VALUES(c, value_only_type(c, a, LUA_TSTRING, true), value_only_type(c, b, LUA_TSTRING, true),
             value_of_kind(c, or_equal ? TRUE : FALSE));
  if (!call_for_real(c, value_c_function(c, lua_less), arguments, false, &results))
    refuse(c, "too many different strings are compared");
  return results;
}

/* Whether __lt stands in for a missing __le depends on how Lua was built. */
static void refuse_missing_le(Compiler *c, const Value *a, const Value *b) {
  if (!find_handler(c, "__le", a, b)->is[NIL])
    return;
  if (!value_must_be(find_handler(c, "__lt", a, b), NOTHING))
    refuse(c, "<= is used on a table that may have __lt but no __le");
}

Ref value_less(Compiler *c, const Value *a, const Value *b, bool or_equal) {
  Ir *ir = c->ir;
  Op op = or_equal ? OP_LE : OP_LT;
  if (value_must_be(a, NUMBERS) && value_must_be(b, NUMBERS))
    return number_compare(c, op, a, b);

  Ref are_numbers = both_numbers(c, a, b);
  Ref are_strings =
      ir_and(ir, value_has_type(c, a, LUA_TSTRING), value_has_type(c, b, LUA_TSTRING));

  Fork fork = fork_begin(c);
  if (fork_case(&fork, ir_not(ir, ir_or(ir, are_numbers, are_strings)))) {
    if (or_equal)
      refuse_missing_le(c, a, b);
    fork_yield(&fork, call_handler(c, or_equal ? "__le" : "__lt", a, b));
  }
  if (fork_case(&fork, are_strings))
    fork_yield(&fork, compare_strings(c, a, b, or_equal));
  if (fork_case(&fork, are_numbers))
    fork_yield(&fork, VALUES(c, value_boolean(c, number_compare(c, op, value_only(c, a, NUMBERS),
                                                                value_only(c, b, NUMBERS)))));
  return value_is_true(c, first_of(c, &fork));
}

static void require_known_identity(Compiler *c, const Options *options, const Value *other) {
  for (size_t i = 0; i < options->distinct_count; i++) {
    const Object *object = options->distinct[i];
    if (object == c->unknown_string && value_may_have_type(other, LUA_TSTRING))
      refuse(c, "a string that is made from a varying number is compared");
    for (size_t j = 0; object->is_copy && j < other->options->distinct_count; j++)
      if (other->options->distinct[j]->is_made)
        refuse(c, "a table from an earlier round of a loop is compared with another");
  }
}

static Ref object_id(Compiler *c, const Value *value) {
  Scalar *ids = NEW(c->space, Scalar, value->options->count);
  for (size_t i = 0; i < value->options->count; i++)
    if (value->options->items[i])
      ids[i].i = value->options->items[i]->id;
  return ir_lookup(c->ir, TYPE_INT, value->choice, ids, value->options->count);
}

static Ref same_object(Compiler *c, const Value *a, const Value *b) {
  Ir *ir = c->ir;
  if (!a->options || !b->options)
    return NULL;
  require_known_identity(c, a->options, b);
  require_known_identity(c, b->options, a);

  if (b->options->count == 1)
    return ir_and(ir, b->is[OBJECT], value_is_object(c, a, b->options->items[0]));
  if (a->options->count == 1)
    return same_object(c, b, a);
  return ir_and(ir, ir_and(ir, a->is[OBJECT], b->is[OBJECT]),
                ir_binary(ir, OP_IEQ, object_id(c, a), object_id(c, b)));
}

Ref value_raw_equal(Compiler *c, const Value *a, const Value *b) {
  Ir *ir = c->ir;
  Ref equal = same_object(c, a, b);
  Ref are_numbers = both_numbers(c, a, b);
  for (Kind kind = NIL; kind <= TRUE; kind++)
    equal = ir_or(ir, equal, ir_and(ir, a->is[kind], b->is[kind]));
  if (!are_numbers)
    return equal;

  Ref same_number = number_compare(c, OP_EQ, value_only(c, a, NUMBERS), value_only(c, b, NUMBERS));
  return ir_or(ir, equal, ir_and(ir, are_numbers, same_number));
}

Ref value_equal(Compiler *c, const Value *a, const Value *b) {
  Ir *ir = c->ir;
  if (value_may_have_type(a, LUA_TUSERDATA))
    refuse(c, "userdata is compared");

  Ref are_tables = ir_and(ir, value_has_type(c, a, LUA_TTABLE), value_has_type(c, b, LUA_TTABLE));
  Ref is_same = value_raw_equal(c, a, b);
  if (!are_tables)
    return is_same;

  Ref has_handler = ir_not(ir, find_handler(c, "__eq", a, b)->is[NIL]);
  Ref asks = ir_and(ir, ir_and(ir, are_tables, has_handler), ir_not(ir, is_same));
  Fork fork = fork_begin(c);
  if (fork_case(&fork, asks))
    fork_yield(&fork, call_handler(c, "__eq", a, b));
  if (fork_case(&fork, ir_not(ir, asks)))
    fork_yield(&fork, VALUES(c, value_boolean(c, is_same)));
  return value_is_true(c, first_of(c, &fork));
}

static int lua_concatenate(lua_State *lua) {
  lua_concat(lua, 2);
  return 1;
}

static Ref is_text(Compiler *c, const Value *value) {
  return ir_or(c->ir, value_is(c, value, NUMBERS), value_has_type(c, value, LUA_TSTRING));
}

/* Text that cannot be worked out here is still good enough for an error message. */
const Value *value_concatenate(Compiler *c, const Value *a, const Value *b) {
  Ref are_text = ir_and(c->ir, is_text(c, a), is_text(c, b));
  Fork fork = fork_begin(c);
  if (fork_case(&fork, ir_not(c->ir, are_text)))
    fork_yield(&fork, call_handler(c, "__concat", a, b));
  if (fork_case(&fork, are_text)) {
    Values results;
    if (!call_for_real(c, value_c_function(c, lua_concatenate), VALUES(c, a, b), false, &results))
      results = VALUES(c, c->unknown_string->value);
    fork_yield(&fork, results);
  }
  return first_of(c, &fork);
}

static int lua_string_length(lua_State *lua) {
  lua_pushinteger(lua, (lua_Integer)lua_rawlen(lua, 1));
  return 1;
}

const Value *value_length(Compiler *c, const Value *value) {
  Ir *ir = c->ir;
  Ref is_string = value_has_type(c, value, LUA_TSTRING);
  Ref is_plain =
      ir_and(ir, value_has_type(c, value, LUA_TTABLE), value_metafield(c, value, "__len")->is[NIL]);

  Fork fork = fork_begin(c);
  if (fork_case(&fork, ir_not(ir, ir_or(ir, is_string, is_plain))))
    fork_yield(&fork, call_handler(c, "__len", value, value));
  if (fork_case(&fork, is_string)) {
    Values results;
    Values strings = VALUES(c, value_only_type(c, value, LUA_TSTRING, true));
    if (!call_for_real(c, value_c_function(c, lua_string_length), strings, false, &results))
      refuse(c, "the length of a string that is made from a varying number is taken");
    fork_yield(&fork, results);
  }
  if (fork_case(&fork, is_plain))
    fork_yield(&fork, VALUES(c, table_raw_length(c, value_only_type(c, value, LUA_TTABLE, true))));
  return first_of(c, &fork);
}
