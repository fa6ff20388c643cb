/* The basic functions, apart from those on tables and tostring. */
#include "shader/compiler/builtins.h"

#include "shader/compiler/calls.h"
#include "shader/compiler/flow.h"
#include "shader/compiler/objects.h"
#include "shader/compiler/operators.h"
#include "shader/compiler/raw_tables.h"
#include "shader/compiler/value_cases.h"

static Values check_assertion(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *value = require_kinds(c, any_argument(c, arguments, 0), TRUTHY);
  return values_append(c, VALUES(c, value), values_from(arguments, 1));
}

static Values raise_always(Compiler *c, Values arguments, int variant) {
  (void)arguments;
  (void)variant;
  return raise_error(c);
}

static Ref lanes_of_type(Compiler *c, const Value *value, int type) {
  switch (type) {
  case LUA_TNIL:
    return value->is[NIL];
  case LUA_TBOOLEAN:
    return value_is(c, value, BOOLEANS);
  case LUA_TNUMBER:
    return value_is(c, value, NUMBERS);
  default:
    return value_has_type(c, value, type);
  }
}

static Values type_name(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *value = any_argument(c, arguments, 0);
  const Value *name = NULL;
  for (int type = 0; type < LUA_NUMTYPES; type++) {
    Ref has_it = lanes_of_type(c, value, type);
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
  int64_t first = which.scalar.i < 0 ? count + 1 + which.scalar.i : which.scalar.i;
  return values_from(arguments, (int)MIN(first, count + 1));
}

static Values raw_equal(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *b = any_argument(c, arguments, 1);
  return VALUES(c, value_boolean(c, value_raw_equal(c, values_at(c, arguments, 0), b)));
}

static Values parse_numbers(Compiler *c, Values arguments) {
  Values results;
  if (!call_for_real(c, builtin_named(c, "tonumber"), arguments, false, &results))
    refuse(c, "the arguments of tonumber vary too much");
  return results;
}

static Values to_number(Compiler *c, Values arguments, int variant) {
  (void)variant;
  const Value *value = any_argument(c, arguments, 0);
  bool has_base = arguments.count > 1;
  if (has_base)
    return parse_numbers(c, arguments);

  const Value *from_text = value_of_kind(c, NIL);
  if (value_may_have_type(value, LUA_TSTRING)) {
    Values parsed = parse_numbers(c, VALUES(c, value_only_type(c, value, LUA_TSTRING, true)));
    from_text =
        value_if(c, value_has_type(c, value, LUA_TSTRING), values_at(c, parsed, 0), from_text);
  }
  return VALUES(c,
                value_if(c, value_is(c, value, NUMBERS), value_only(c, value, NUMBERS), from_text));
}

const Builtin base_builtins[] = {
    {"assert", check_assertion},
    {"error", raise_always},
    {"rawequal", raw_equal},
    {"select", select_arguments},
    {"tonumber", to_number},
    {"type", type_name},
    {0},
};
