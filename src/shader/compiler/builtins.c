/* Knows each C function by its address, so that a script may rename or replace any of them. */
#include "shader/compiler/builtins.h"

#include "shader/compiler/calls.h"
#include "shader/compiler/flow.h"
#include "shader/compiler/objects.h"
#include "shader/compiler/value_cases.h"

#include <assert.h>
#include <lualib.h>
#include <stdio.h>
#include <string.h>

/* Those of a library without a list here, such as os and coroutine, are not compiled. */
static const Builtin *const lists[] = {base_builtins, math_builtins, string_builtins,
                                       table_builtins};
static const Builtin unknown = {0};

static void remember(Session *session, lua_CFunction function, const char *library,
                     const char *name) {
  if (!function || session->library_count == MOST_LIBRARY_FUNCTIONS)
    return;

  LibraryFunction *entry = &session->library[session->library_count++];
  entry->function = function;
  snprintf(entry->name, sizeof entry->name, "%s%s%s", library, library[0] ? "." : "", name);
}

/* Takes the table on top of the stack. */
static void remember_table(lua_State *lua, Session *session, const char *library) {
  lua_pushnil(lua);
  while (lua_next(lua, -2)) {
    remember(session, lua_tocfunction(lua, -1), library, lua_tostring(lua, -2));
    lua_pop(lua, 1);
  }
  lua_pop(lua, 1);
}

static int remember_libraries(lua_State *lua) {
  static const char *const libraries[] = {"math", "string", "table",    "utf8",
                                          "os",   "io",     "coroutine"};
  Session *session = lua_touserdata(lua, 1);
  luaL_openlibs(lua);

  lua_pushglobaltable(lua);
  remember_table(lua, session, "");
  for (size_t i = 0; i < COUNT_OF(libraries); i++) {
    lua_getglobal(lua, libraries[i]);
    remember_table(lua, session, libraries[i]);
  }

  /* Arithmetic on strings is in their metatable. */
  lua_pushliteral(lua, "");
  lua_getmetatable(lua, -1);
  remember_table(lua, session, "string");

  /* The iterator of ipairs is in no table. */
  lua_getglobal(lua, "ipairs");
  lua_newtable(lua);
  lua_call(lua, 1, 1);
  remember(session, lua_tocfunction(lua, -1), "", "ipairs step");
  return 0;
}

/* A new state has the functions where they belong, whatever the script has done to its own. */
bool builtins_find(Session *session) {
  lua_State *lua = luaL_newstate();
  if (!lua)
    return false;

  lua_pushcfunction(lua, remember_libraries);
  lua_pushlightuserdata(lua, session);
  bool ok = lua_pcall(lua, 1, 0, 0) == LUA_OK;
  lua_close(lua);
  return ok;
}

/* The row of the C function on top of the stack, or NULL if it is no script function. */
static const ScriptFunction *find_script_function(Compiler *c) {
  lua_CFunction run = lua_tocfunction(c->lua, -1);
  if (!lua_getupvalue(c->lua, -1, SCRIPT_FUNCTION_UPVALUE))
    return NULL;
  const void *upvalue = lua_touserdata(c->lua, -1);
  lua_pop(c->lua, 1);

  for (const ScriptFunction *row = c->request->script_functions; row->name; row++)
    if (row == upvalue && row->run == run)
      return row;
  return NULL;
}

static const Builtin *builtin_of_script_function(Compiler *c, const ScriptFunction *row) {
  if (!row->trace)
    return &unknown;
  Builtin *builtin = NEW(c->space, Builtin, 1);
  *builtin = (Builtin){.name = row->name, .script_function = row};
  return builtin;
}

static const Builtin *builtin_of_name(const char *name) {
  for (size_t list = 0; list < COUNT_OF(lists); list++)
    for (const Builtin *builtin = lists[list]; builtin->name; builtin++)
      if (!strcmp(builtin->name, name))
        return builtin;
  return &unknown;
}

void builtin_identify(Compiler *c, Object *object) {
  assert(lua_iscfunction(c->lua, -1));
  const ScriptFunction *row = find_script_function(c);
  if (row) {
    object->chars = row->name;
    object->builtin = builtin_of_script_function(c, row);
    return;
  }

  /* A function may have two names, as math.atan and math.atan2 do, of which the lists have one. */
  lua_CFunction function = lua_tocfunction(c->lua, -1);
  object->builtin = &unknown;
  for (size_t i = 0; i < c->session->library_count && object->builtin == &unknown; i++) {
    if (c->session->library[i].function != function)
      continue;
    object->chars = c->session->library[i].name;
    object->builtin = builtin_of_name(object->chars);
  }
}

const Value *builtin_named(Compiler *c, const char *name) {
  for (size_t i = 0; i < c->session->library_count; i++)
    if (!strcmp(c->session->library[i].name, name))
      return value_c_function(c, c->session->library[i].function);
  refuse(c, "this Lua has no %s", name);
}

static bool are_plain_constants(Values arguments) {
  Constant constant;
  for (int i = 0; i < arguments.count; i++)
    if (!value_as_constant(arguments.items[i], &constant) ||
        value_may_have_type(arguments.items[i], LUA_TTABLE))
      return false;
  return true;
}

Values builtin_call(Compiler *c, Object *function, Values arguments) {
  const Builtin *builtin = function->builtin;
  if (builtin == &unknown)
    refuse_effect(c,
                  "it calls %s, which keeps state, has an effect, or is not known to the compiler",
                  function->chars ? function->chars : "a C function such as print");

  const ScriptFunction *row = builtin->script_function;
  if (row)
    return row->trace(c, &(ScriptCall){row, function->value, arguments});

  /* Lua's own answer for constants is exact, where a kernel's may differ in the last bit. */
  bool is_math = !strncmp(builtin->name, "math.", strlen("math."));
  bool is_for_lua = !builtin->handler || (is_math && are_plain_constants(arguments));
  Values results;
  if (is_for_lua && call_for_real(c, function->value, arguments, false, &results))
    return results;

  if (!builtin->handler)
    refuse(c, "the arguments of %s vary too much", builtin->name);
  return builtin->handler(c, arguments, builtin->variant);
}

Values raise_error(Compiler *c) {
  raise_here(c);
  return (Values){0};
}

const Value *number_argument(Compiler *c, Values arguments, int index) {
  const Value *value = values_at(c, arguments, index);
  if (value_may_have_type(value, LUA_TSTRING))
    refuse(c, "a string is passed where a number is needed");

  value = require_kinds(c, value, NUMBERS);
  return value->number ? value : value_int(c, 1);
}

const Value *table_argument(Compiler *c, Values arguments, int index) {
  const Value *value = values_at(c, arguments, index);
  if (value_may_have_type(value, LUA_TSTRING) || value_may_have_type(value, LUA_TUSERDATA))
    refuse(c, "a string or userdata is passed where a table is needed");

  raise_if(c, ir_not(c->ir, value_has_type(c, value, LUA_TTABLE)));
  value = value_only_type(c, value, LUA_TTABLE, true);
  return value->options ? value : object_make(c, LUA_TTABLE)->value;
}

const Value *any_argument(Compiler *c, Values arguments, int index) {
  if (index >= arguments.count)
    raise_here(c);
  return values_at(c, arguments, index);
}

bool constant_argument(Compiler *c, Values arguments, int index, Constant *constant) {
  return value_as_constant(values_at(c, arguments, index), constant);
}
