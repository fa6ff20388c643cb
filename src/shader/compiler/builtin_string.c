/* tostring, and the string and utf8 libraries. Lua itself does the work, for each case. */
#include "shader/compiler/builtins.h"

#include "shader/compiler/calls.h"
#include "shader/compiler/indexing.h"
#include "shader/compiler/objects.h"
#include "shader/compiler/operators.h"
#include "shader/compiler/raw_tables.h"
#include "shader/compiler/value_cases.h"

/* The result of string.rep is built while compiling, so its count is bounded. */
enum { MOST_REPEATS = 256 };

static void refuse_objects_as_text(Compiler *c, const Value *value) {
  if (value_only_type(c, value, LUA_TSTRING, false)->options)
    refuse(c, "a table or function is turned into text");
}

/* Lua would run it while compiling. */
static void refuse_string_conversion(Compiler *c) {
  if (!value_must_be(value_metafield(c, value_string(c, ""), "__tostring"), NOTHING))
    refuse_effect(c, "strings have __tostring");
}

static Values to_string(Compiler *c, Values arguments, int variant) {
  (void)variant;
  refuse_string_conversion(c);
  Values results;
  if (call_for_real(c, builtin_named(c, "tostring"), arguments, false, &results))
    return results;

  refuse_objects_as_text(c, any_argument(c, arguments, 0));
  return VALUES(c, c->unknown_string->value);
}

/* A format that takes this takes anything that the argument may be. */
static const Value *hardest_to_format(Compiler *c, const Value *argument) {
  /* A NUL for text, and a fraction for a float, are what some formats reject. */
  if (!value_must_be(argument, NUMBERS))
    return value_of_constant(c, constant_string(c, "", 1));
  return argument->is[FLOAT] ? value_float(c, ir_float(c->ir, 0.5)) : value_int(c, 1);
}

static bool format_never_fails(Compiler *c, Values arguments) {
  Values trial = values_of(c, arguments.count, arguments.items);
  for (int i = 0; i < arguments.count; i++) {
    Constant constant;
    const Value *argument = arguments.items[i];
    if (value_as_constant(argument, &constant) && argument != c->unknown_string->value)
      continue;
    if (i == 0)
      return false; /* the format itself varies */
    trial.items[i] = hardest_to_format(c, argument);
  }

  /* The trial's errors are not the script's, so they are taken back. */
  Path path = c->path;
  Ref redo = c->redo;
  Values results;
  bool was_called = call_for_real(c, builtin_named(c, "string.format"), trial, false, &results);
  bool succeeds = was_called && c->path.lanes;
  c->path = path;
  c->redo = redo;
  return succeeds;
}

/* Unknown text will do for a message that is about to be raised. Where the format itself may fail,
 * only the interpreter can tell, so it redoes these lanes. */
static Values format(Compiler *c, Values arguments, int variant) {
  (void)variant;
  refuse_string_conversion(c);
  Values results;
  if (call_for_real(c, builtin_named(c, "string.format"), arguments, false, &results))
    return results;

  for (int i = 0; i < arguments.count; i++)
    refuse_objects_as_text(c, arguments.items[i]);
  if (!format_never_fails(c, arguments)) {
    if (c->path.lanes == c->ir->all)
      refuse(c, "every pixel calls string.format with arguments that may not suit it");
    c->redo = ir_or(c->ir, c->redo, c->path.lanes);
  }
  return VALUES(c, c->unknown_string->value);
}

/* Positions beyond a string's ends all act alike, so clamping leaves few enough to try each. */
static Values take_part(Compiler *c, Values arguments, int as_bytes) {
  Ir *ir = c->ir;
  const char *name = as_bytes ? "string.byte" : "string.sub";
  const Value *text = values_at(c, arguments, 0);
  int64_t beyond = 1;
  for (size_t i = 0; text->options && i < text->options->distinct_count; i++)
    beyond = MAX(beyond, (int64_t)text->options->distinct[i]->size + 1);

  Values clamped = values_of(c, arguments.count, arguments.items);
  for (int i = 1; i < clamped.count && !text->number; i++) {
    if (!value_must_be(clamped.items[i], INTEGERS))
      continue;
    Ref raised = ir_binary(ir, OP_IMAX, clamped.items[i]->integer, ir_int(ir, -beyond));
    clamped.items[i] = value_integer(c, ir_binary(ir, OP_IMIN, raised, ir_int(ir, beyond)));
  }

  Values results;
  if (!call_for_real(c, builtin_named(c, name), clamped, false, &results))
    refuse(c, "the arguments of %s vary too much", name);
  return results;
}

static Values repeat_string(Compiler *c, Values arguments, int variant) {
  (void)variant;
  Ref count = number_argument(c, arguments, 1)->number;
  Values results;
  if (count->range.high.f > MOST_REPEATS ||
      !call_for_real(c, builtin_named(c, "string.rep"), arguments, false, &results))
    refuse(c, "the arguments of string.rep are too large or vary too much");
  return results;
}

/* The state of an iterator of string.gmatch: the keys of a table that it is bound to. */
enum { MATCH_GMATCH, MATCH_SUBJECT, MATCH_PATTERN, MATCH_SKIPPED, MATCH_STATE_SIZE };

/* Takes that state as its arguments, and matches from the start again. */
static int lua_later_match(lua_State *lua) {
  lua_Integer skipped = lua_tointeger(lua, MATCH_SKIPPED + 1);
  lua_settop(lua, MATCH_PATTERN + 1);
  lua_call(lua, 2, 1);

  do {
    lua_settop(lua, 1);
    lua_pushvalue(lua, 1);
    lua_call(lua, 0, LUA_MULTRET);
  } while (skipped-- > 0);
  return lua_gettop(lua) - 1;
}

static Values next_match(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *state = arguments.items[0];
  const Value *items[MATCH_STATE_SIZE];
  for (int i = 0; i < MATCH_STATE_SIZE; i++)
    items[i] = table_raw_get(c, state, value_int(c, i));

  Values results;
  if (!call_for_real(c, value_c_function(c, lua_later_match), (Values){MATCH_STATE_SIZE, items},
                     true, &results))
    refuse(c, "the arguments of string.gmatch vary too much");

  table_raw_set(c, state, value_int(c, MATCH_SKIPPED),
                value_arithmetic(c, LUA_OPADD, items[MATCH_SKIPPED], value_int(c, 1)));
  return results;
}

static bool is_always_string(Compiler *c, const Value *value) {
  return value_has_type(c, value, LUA_TSTRING) == c->ir->all;
}

static Values match_all(Compiler *c, Values arguments, int variant) {
  (void)variant;
  static const Builtin step = {"the iterator of string.gmatch", next_match};
  if (arguments.count != 2 || !is_always_string(c, arguments.items[0]) ||
      !is_always_string(c, arguments.items[1]))
    refuse(c, "string.gmatch is not given just two strings");

  Object *iterator = object_make(c, LUA_TFUNCTION);
  iterator->builtin = &step;
  iterator->bound = object_make(c, LUA_TTABLE)->value;

  const Value *items[] = {builtin_named(c, "string.gmatch"), arguments.items[0], arguments.items[1],
                          value_int(c, 0)};
  for (int i = 0; i < MATCH_STATE_SIZE; i++)
    table_raw_set(c, iterator->bound, value_int(c, i), items[i]);
  return VALUES(c, iterator->value);
}

const Builtin string_builtins[] = {
    {"tostring", to_string},
    {"string.byte", take_part, true, .needs_cases = true},
    {"string.format", format},
    {"string.gmatch", match_all},
    {"string.rep", repeat_string},
    {"string.sub", take_part, false, .needs_cases = true},
    // clang-format off
    {"string.char"}, {"string.find"}, {"string.gsub"}, {"string.len"}, {"string.pack"},
    {"string.lower"}, {"string.match"}, {"string.packsize"}, {"string.reverse"},
    {"string.unpack"}, {"string.upper"},
    {"utf8.char"}, {"utf8.codepoint"}, {"utf8.len"}, {"utf8.offset"},
    {"string.__add"}, {"string.__sub"}, {"string.__mul"}, {"string.__mod"}, {"string.__pow"},
    {"string.__div"}, {"string.__idiv"}, {"string.__unm"},
    // clang-format on
    {0},
};
