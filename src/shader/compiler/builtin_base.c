/* The basic functions and the string library. */
#include "shader/compiler/builtins.h"

static Values check_assertion(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *value = require_kinds(c, any_argument(c, arguments, 0), ~(unsigned)FALSY);
  return values_append(c, VALUES(c, value), values_from(arguments, 1));
}

static Values raise_always(Compiler *c, Values arguments, int variant) {
  (void)arguments, (void)variant;
  return raise_error(c);
}

static Values type_name(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *value = any_argument(c, arguments, 0);
  const Value *name = NULL;
  for (int type = 0; type < LUA_NUMTYPES; type++) {
    Ref has_it = type == LUA_TNIL       ? value->is[NIL]
                 : type == LUA_TBOOLEAN ? value_is(c, value, 1 << FALSE | 1 << TRUE)
                 : type == LUA_TNUMBER  ? value_is(c, value, NUMBERS)
                                        : value_has_type(c, value, type);
    if (!has_it)
      continue;
    const Value *this_name = value_string(c, lua_typename(c->lua, type));
    name = name ? value_if(c, has_it, this_name, name) : this_name;
  }
  return VALUES(c, name ? name : value);
}

static Values select_arguments(Compiler *c, Values arguments, int variant) {
  Constant which;
  if (!constant_argument(c, arguments, 0, &which))
    return for_each_case(c, select_arguments, arguments, variant, 0);
  int count = arguments.count - 1;
  if (which.kind == OBJECT && which.object->type == LUA_TSTRING) {
    if (!which.object->chars || which.object->chars[0] != '#')
      refuse(c, "select is given a string other than \"#\"");
    return VALUES(c, value_int(c, count));
  }
  which = key_normalised(which);
  if (which.kind != INTEGER || which.scalar.i == 0 || which.scalar.i < -count)
    return raise_error(c);
  return values_from(arguments, (int)(which.scalar.i < 0 ? count + 1 + which.scalar.i
                                                         : MIN(which.scalar.i, count + 1)));
}

static Values raw_equal(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *b = any_argument(c, arguments, 1);
  return VALUES(c, value_boolean(c, value_raw_equal(c, values_at(c, arguments, 0), b)));
}

static Values to_number(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *value = any_argument(c, arguments, 0);
  const Value *from_text = value_of_kind(c, NIL);
  Values results = {0};
  bool has_base = arguments.count > 1;
  if (has_base || value_may_have_type(value, LUA_TSTRING)) {
    Values strings = has_base ? arguments : VALUES(c, value_only_type(c, value, LUA_TSTRING, true));
    if (!call_for_real(c, builtin_named(c, "tonumber"), strings, false, &results))
      refuse(c, "the arguments of tonumber vary too much");
    if (has_base)
      return results;
    from_text =
        value_if(c, value_has_type(c, value, LUA_TSTRING), values_at(c, results, 0), from_text);
  }
  return VALUES(c,
                value_if(c, value_is(c, value, NUMBERS), value_only(c, value, NUMBERS), from_text));
}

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
  if (!value_must_be(argument, NUMBERS))
    return value_of_constant(c, constant_string(c, "", 1));
  return argument->is[FLOAT] ? value_float(c, ir_float(c->ir, 0.5)) : value_int(c, 1);
}

static bool format_never_fails(Compiler *c, Values arguments) {
  Values trial = values_of(c, arguments.count, arguments.items);
  Values results;
  for (int i = 0; i < arguments.count; i++) {
    Constant constant;
    const Value *argument = arguments.items[i];
    if (value_as_constant(argument, &constant) && argument != c->unknown_string->value)
      continue;
    if (!i)
      return false;
    trial.items[i] = hardest_to_format(c, argument);
  }
  Path path = c->path;
  Ref redo = c->redo;
  bool succeeds =
      call_for_real(c, builtin_named(c, "string.format"), trial, false, &results) && c->path.lanes;
  c->path = path, c->redo = redo;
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
  Values results;
  for (int i = 1; i < clamped.count && !text->number; i++) {
    if (!value_must_be(clamped.items[i], 1 << INTEGER))
      continue;
    Ref raised = ir_binary(ir, OP_IMAX, clamped.items[i]->integer, ir_int(ir, -beyond));
    clamped.items[i] = value_integer(c, ir_binary(ir, OP_IMIN, raised, ir_int(ir, beyond)));
  }
  if (!call_for_real(c, builtin_named(c, name), clamped, false, &results))
    refuse(c, "the arguments of %s vary too much", name);
  return results;
}

/* The count is bounded first, since the result is built while compiling. */
static Values repeat_string(Compiler *c, Values arguments, int variant) {
  (void)variant;
  Values results;
  if (number_argument(c, arguments, 1)->number->range.high.f > 256 ||
      !call_for_real(c, builtin_named(c, "string.rep"), arguments, false, &results))
    refuse(c, "the arguments of string.rep are too large or vary too much");
  return results;
}

/* Takes string.gmatch, its two arguments, and how many matches to skip. */
static int lua_later_match(lua_State *lua) {
  lua_Integer skipped = lua_tointeger(lua, 4);
  lua_settop(lua, 3);
  lua_call(lua, 2, 1);
  do {
    lua_settop(lua, 1);
    lua_pushvalue(lua, 1);
    lua_call(lua, 0, LUA_MULTRET);
  } while (skipped-- > 0);
  return lua_gettop(lua) - 1;
}

/* The iterator's state is a list of the arguments for lua_later_match. */
static Values next_match(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *state = arguments.items[0];
  const Value *items[4];
  for (int i = 0; i < 4; i++)
    items[i] = table_raw_get(c, state, value_int(c, i));
  Values results;
  if (!call_for_real(c, value_c_function(c, lua_later_match), (Values){4, items}, true, &results))
    refuse(c, "the arguments of string.gmatch vary too much");
  table_raw_set(c, state, value_int(c, 3),
                value_arithmetic(c, LUA_OPADD, items[3], value_int(c, 1)));
  return results;
}

static Values match_all(Compiler *c, Values arguments, int variant) {
  (void)variant;
  static const Builtin step = {"the iterator of string.gmatch", next_match};
  if (arguments.count != 2 || value_has_type(c, arguments.items[0], LUA_TSTRING) != c->ir->all ||
      value_has_type(c, arguments.items[1], LUA_TSTRING) != c->ir->all)
    refuse(c, "string.gmatch is not given just two strings");
  Object *iterator = object_make(c, LUA_TFUNCTION);
  iterator->builtin = &step;
  iterator->bound = object_make(c, LUA_TTABLE)->value;
  const Value *items[] = {builtin_named(c, "string.gmatch"), arguments.items[0], arguments.items[1],
                          value_int(c, 0)};
  for (int i = 0; i < 4; i++)
    table_raw_set(c, iterator->bound, value_int(c, i), items[i]);
  return VALUES(c, iterator->value);
}

const Builtin base_builtins[] = {
    {"assert", check_assertion},
    {"error", raise_always},
    {"rawequal", raw_equal},
    {"select", select_arguments},
    {"tonumber", to_number},
    {"tostring", to_string},
    {"type", type_name},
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
